package org.bonestream.detect;

/**
 * One person in one image, as MediaPipe Pose gives them: x, y, z and visibility of each of its 33
 * landmarks.
 *
 * @param world in metres from the middle of the hips, with y down and z away from the camera
 * @param image x and y in fractions of the image's width and height, and z on the scale of x
 */
public record DetectedPose(float[] world, float[] image) {
  static final int LANDMARKS = 33;
}
