package org.bonestream.capture;

import java.util.List;

/**
 * One input message: what one camera or sensor set measured of one performer at one time. The
 * values are in the device's own units and axes, and no array is changed once the frame is built.
 *
 * @param camera empty where the message names none
 * @param take empty where the message names none
 * @param timestampUs in microseconds on the performer's own clock
 * @param parts optional landmarks beside the body's. Copy a frame with its {@code with} methods,
 *     which keep them.
 */
public record Frame(
    String performer,
    String camera,
    String take,
    long timestampUs,
    Data data,
    List<FramePart> parts) {
  /** Stands for a field that the message does not have. */
  public static final float[] ABSENT = {};

  /** A frame with no optional parts. */
  public Frame(String performer, String camera, String take, long timestampUs, Data data) {
    this(performer, camera, take, timestampUs, data, List.of());
  }

  /** What was measured. */
  public sealed interface Data {}

  /**
   * The body's landmarks. Both arrays are {@link #ABSENT} when nobody was in view.
   *
   * @param world x, y, z, visibility of each of the layout's points, or absent. A missing point is
   *     NaN, and so is a z or a visibility that the source does not give.
   * @param image the same in image coordinates, either normalized (0 to 1) or in pixels, or absent
   * @param width of the image in pixels, or 0 if unknown; likewise {@code height}
   */
  public record Landmarks(Layout layout, float[] world, float[] image, int width, int height)
      implements Data {

    /** The number of values for each point: x, y, z and visibility. */
    public static final int STRIDE = 4;

    public static Landmarks nobody(Layout layout) {
      return new Landmarks(layout, ABSENT, ABSENT, 0, 0);
    }
  }

  /**
   * The readings of six inertial sensors (IMUs). The values of a sensor that dropped out are NaN.
   *
   * @param orientations 6 quaternions (24 numbers) or 6 row-major matrices (54)
   * @param accelerations 6 vectors
   * @param raw whether the values still need the performer's calibration
   * @param calibrate {@code align} or {@code tpose} on a frame that is for calibration; else empty
   */
  public record Inertial(float[] orientations, float[] accelerations, boolean raw, String calibrate)
      implements Data {
    public static final int SENSORS = 6;
  }

  /**
   * The 4x4 matrices of ARKit body tracking, column-major. Both arrays are {@link #ABSENT} when
   * nobody was tracked.
   *
   * @param anchor the body anchor's matrix in the world
   * @param joints 91 matrices, relative to the anchor
   */
  public record Joints(float[] anchor, float[] joints) implements Data {
    public static final int COUNT = 91;
  }

  /** Ends the frame's camera, or the whole take if it names none. Its timestamp means nothing. */
  public record End() implements Data {}

  public static Frame end(String performer, String camera) {
    return new Frame(performer, camera, "", 0, new End());
  }

  public boolean isEnd() {
    return data instanceof End;
  }

  /** The layout of the frame's data. An end message has the default layout. */
  public Layout layout() {
    if (data instanceof Landmarks landmarks) {
      return landmarks.layout();
    }
    if (data instanceof Inertial) {
      return Layout.IMU6;
    }
    return data instanceof Joints ? Layout.ARKIT91 : Layout.DEFAULT;
  }

  public Frame with(Data newData) {
    return new Frame(performer, camera, take, timestampUs, newData, parts);
  }

  public Frame withPerformer(String newPerformer) {
    return new Frame(newPerformer, camera, take, timestampUs, data, parts);
  }

  public Frame withTake(String newTake) {
    return new Frame(performer, camera, newTake, timestampUs, data, parts);
  }

  public Frame withParts(List<FramePart> newParts) {
    return new Frame(performer, camera, take, timestampUs, data, List.copyOf(newParts));
  }
}
