package org.bonestream.capture;

/**
 * Landmarks that a frame may have beside the body's. The arrays have the form of those of {@link
 * Frame.Landmarks}, and are never changed.
 *
 * @param world x, y, z and visibility of each point in the detector's own space, or absent
 * @param image the same in image coordinates, or absent
 */
public record FramePart(Region region, float[] world, float[] image) {
  /** What a part shows. Left and right are the performer's own. Stored by name. */
  public enum Region {
    LEFT_HAND,
    RIGHT_HAND,
    FACE
  }
}
