package org.bonestream.acquisition;

/**
 * How far one camera has got.
 *
 * @param frames the images that went through the detector
 * @param skipped the images that came while the detector was busy
 * @param withPerformer the frames that show the performer
 * @param state a few words on what it sees now, or on why it sees nothing
 */
public record CameraProgress(
    String camera, long frames, long skipped, long withPerformer, String state) {
  CameraProgress with(String newState) {
    return new CameraProgress(camera, frames, skipped, withPerformer, newState);
  }
}
