/**
 * Draws a solved take over its footage, and writes that as a video. Start with {@link
 * OverlayWriter}.
 */
package org.bonestream.export.overlay;
