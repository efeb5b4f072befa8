/**
 * Live acquisition: detects a performer in cameras' images, and sends the landmarks on as frames.
 * Start with {@link CaptureSession}.
 */
package org.bonestream.acquisition;
