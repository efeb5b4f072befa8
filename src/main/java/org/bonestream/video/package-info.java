/**
 * Reads videos and numbered pictures through FFmpeg, as upright RGB images with their true
 * timestamps, and writes videos. Start with {@link Footage}.
 */
package org.bonestream.video;
