package org.bonestream.capture;

import java.io.IOException;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;

/**
 * One frame's landmarks after normalization, whatever their layout, units and axes were. Arrays are
 * indexed by {@link Landmark}, hold NaN for what is missing, and are never changed once built.
 *
 * @param points x, y, z in metres with model space's axes: for a single camera, +X to the right in
 *     the image, +Y up in the image and +Z towards the camera
 * @param pixels x, y in the image: pixels from its top left corner, y down
 * @param visibility 0 to 1; 0 for a missing landmark, 1 where the source gives none
 * @param width of the image, given or assumed; likewise {@code height}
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
    /** The midpoint of the hips, so the points hold no root motion. */
    HIPS,
    /**
     * A fixed position in the scene, with roughly upright axes. The floor's height and tilt are
     * unknown.
     */
    FIXED,
    /**
     * The origin of a calibrated camera rig. +Y is truly up, and the floor is near y = 0 or
     * unknown.
     */
    STUDIO
  }

  /** Where the third dimension came from. */
  public enum Depth {
    /** There is none: {@code points} are all NaN. */
    NONE,

    /** It is a detector's estimate from a single image. */
    DETECTED,
    /** It was triangulated from several cameras, so it is as accurate as the other two axes. */
    TRIANGULATED
  }

  public static final Codec<Observation> CODEC =
      new Codec<>() {
        @Override
        public void write(Observation observation, StateIo io) throws IOException {
          io.longInteger(observation.timestampUs);
          io.text(observation.camera);
          io.text(observation.layout.name());
          io.text(observation.origin.name());
          io.text(observation.depth.name());
          io.sizedFloats(observation.points);
          io.sizedFloats(observation.pixels);
          io.sizedFloats(observation.visibility);
          io.integer(observation.width);
          io.integer(observation.height);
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

  /** A copy with another timestamp, which shares the arrays. */
  public Observation retimed(long timeUs) {
    return withLandmarks(timeUs, points, pixels, visibility);
  }

  /** A copy with another timestamp and other landmarks. */
  public Observation withLandmarks(
      long timeUs, float[] points, float[] pixels, float[] visibility) {
    return new Observation(
        timeUs, camera, layout, origin, depth, points, pixels, visibility, width, height);
  }
}
