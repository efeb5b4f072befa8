package org.bonestream.capture;

import java.io.IOException;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;

/**
 * Landmarks in the product's own terms, whatever their layout, units and axes were. Arrays are
 * indexed by {@link Landmark}, hold NaN for what is missing, and are never changed once built.
 *
 * @param points x, y, z in metres with model space's axes: for a single camera, +X to the picture's
 *     right, +Y up the picture and +Z towards the camera
 * @param pixels x, y in the picture: pixels from its top left corner, y down
 * @param visibility 0 to 1; 0 for a missing landmark, 1 where the source gives none
 * @param width of the picture, given or assumed; likewise {@code height}
 */
public record Observation(
    long timestampUs,
    String camera,
    Layout layout,
    Origin origin,
    Depth depth,
    float[] points,
    float[] pixels,
    float[] visibility,
    int width,
    int height) {

  /** What {@code points} are measured from. */
  public enum Origin {
    /** The middle of the hips, so they hold no travel. */
    HIPS,
    /** Some fixed place, with roughly upright axes; the floor's height and tilt are unknown. */
    FIXED,
    /** A calibrated studio's origin. +Y is truly up, and the floor is near y = 0 or unknown. */
    STUDIO
  }

  /** Where the third dimension came from. */
  public enum Depth {
    /** There is none yet: {@code points} are all NaN. */
    NONE,
    /** Inferred from flat keypoints, by bone lengths and a prior. */
    LIFTED,
    /** A detector's estimate from one picture. */
    DETECTED,
    /** Several cameras, so it is as good as the other two axes. */
    TRIANGULATED
  }

  public static final Codec<Observation> CODEC =
      new Codec<>() {
        @Override
        public void write(Observation seen, StateIo io) throws IOException {
          io.longInteger(seen.timestampUs);
          io.text(seen.camera);
          io.text(seen.layout.name());
          io.text(seen.origin.name());
          io.text(seen.depth.name());
          io.sizedFloats(seen.points);
          io.sizedFloats(seen.pixels);
          io.sizedFloats(seen.visibility);
          io.integer(seen.width);
          io.integer(seen.height);
        }

        @Override
        public Observation read(StateIo io) throws IOException {
          return new Observation(
              io.longInteger(0),
              io.text(""),
              Layout.valueOf(io.text("")),
              Origin.valueOf(io.text("")),
              Depth.valueOf(io.text("")),
              io.sizedFloats(Frame.ABSENT),
              io.sizedFloats(Frame.ABSENT),
              io.sizedFloats(Frame.ABSENT),
              io.integer(0),
              io.integer(0));
        }
      };

  public boolean hasPoint(int landmark) {
    return !Float.isNaN(points[3 * landmark]);
  }

  public boolean hasPixel(int landmark) {
    return !Float.isNaN(pixels[2 * landmark]);
  }
}
