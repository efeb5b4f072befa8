/**
 * Finds people's landmarks in images, with MediaPipe Pose's models on TensorFlow Lite. Start with
 * {@link PoseTracker}.
 */
package org.bonestream.detect;
