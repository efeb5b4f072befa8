package org.bonestream.solve.body.segment;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Vector3d;

/**
 * Estimates the performer's bone lengths, equal on both sides, as weighted means over the frames.
 * Each is fixed once it has been seen for long enough.
 */
public final class Proportions implements Stateful {
  // These index the running means: seven body parts and the whole body's size.
  private static final int TRUNK = 0;
  private static final int UPPER_ARM = 1;
  private static final int FOREARM = 2;
  private static final int THIGH = 3;
  private static final int SHIN = 4;
  private static final int SHOULDERS = 5;
  private static final int HIPS = 6;
  private static final int WHOLE = 7;
  private static final int PART_COUNT = 8;

  /** How far the top of the head is above its joint, on the standard skeleton. */
  private static final double HEAD_TOP_METERS = 0.168;

  private static final double STANDARD_HEIGHT_METERS =
      Skeleton.STANDARD.rest()[3 * Bone.HEAD.ordinal() + 1] + HEAD_TOP_METERS;

  /** The part that each segment measures, for the segments up to {@link Segment#HIPS}. */
  private static final int[] PART_OF_SEGMENT = {
    TRUNK, UPPER_ARM, UPPER_ARM, FOREARM, FOREARM, THIGH, THIGH, SHIN, SHIN, SHOULDERS, HIPS
  };

  /** The part that scales the offset from each bone's parent to its joint. */
  private static final int[] PART_OF_BONE = {
    WHOLE, HIPS, THIGH, SHIN, HIPS, THIGH, SHIN, TRUNK, TRUNK, TRUNK, WHOLE, TRUNK, UPPER_ARM,
    FOREARM, TRUNK, UPPER_ARM, FOREARM
  };

  /** Each part's length on the standard skeleton. */
  private static final double[] STANDARD_METERS = standardLengths();

  /**
   * The weight of the initial assumption that a part has its usual proportion, in seconds of
   * observation.
   */
  private static final double PRIOR_SECONDS = 0.05;

  /** The size of an adult of about 1.72 m, relative to the standard skeleton. */
  private static final double TYPICAL_SIZE = 0.95;

  /** The standard deviation of each part's depth, as a fraction of its length. */
  private static final double[] DEPTH_ERRORS = {0.1, 0.25, 0.25, 0.18, 0.18, 0.15, 0.15};

  /** The standard deviation of a length in the image plane. */
  private static final double IN_PLANE_ERROR_METERS = 0.02;

  /** One measurement of a part's scale differs from the whole body's by at most this fraction. */
  private static final double MAX_DEVIATION = 0.5;

  private final double measuringSeconds;
  private final double height;
  private final double[] sums = new double[PART_COUNT];
  private final double[] weights = new double[PART_COUNT];
  private final double[] scales = new double[PART_COUNT];

  /** For each segment, the fraction of its length that was measured, times its reliability. */
  private final double[] projections = new double[PART_OF_SEGMENT.length];

  /** For each segment, the measured length in metres, times its reliability. */
  private final double[] measuredLengths = new double[PART_OF_SEGMENT.length];

  private Skeleton skeleton = Skeleton.STANDARD;

  /** The performer's true height is in metres, or 0 if it is not known. */
  public Proportions(double measuringSeconds, double height) {
    this.height = height;
    this.measuringSeconds = measuringSeconds;
    Arrays.fill(scales, 1);
  }

  private static double[] standardLengths() {
    Skeleton standard = Skeleton.STANDARD;
    Vector3d shoulder = standard.restPosition(Bone.LEFT_UPPER_ARM.ordinal(), new Vector3d());
    Vector3d hip = standard.restPosition(Bone.LEFT_UPPER_LEG.ordinal(), new Vector3d());
    return new double[] {
      Vector3d.distance(0, shoulder.y, shoulder.z, 0, hip.y, hip.z),
      standard.offset(Bone.LEFT_LOWER_ARM.ordinal(), new Vector3d()).length(),
      standard.offset(Bone.LEFT_HAND.ordinal(), new Vector3d()).length(),
      standard.offset(Bone.LEFT_LOWER_LEG.ordinal(), new Vector3d()).length(),
      standard.offset(Bone.LEFT_FOOT.ordinal(), new Vector3d()).length(),
      2 * shoulder.x,
      2 * hip.x
    };
  }

  public Skeleton skeleton() {
    return skeleton;
  }

  /**
   * Measures a frame, for {@link #size} and {@link #learn}.
   *
   * @param axes the pose in view space
   * @param inPlaneOnly whether only lengths in the image plane are reliable
   */
  public void measure(Segments segments, Vector3d[] axes, boolean inPlaneOnly) {
    for (int i = 0; i < projections.length; i++) {
      Segment segment = Segment.ALL.get(i);
      double depth = inPlaneOnly ? axes[segment.axis()].z : 0;
      projections[i] = segments.weight(segment) * Math.sqrt(Math.max(0, 1 - depth * depth));
      measuredLengths[i] =
          segments.weight(segment)
              * (inPlaneOnly ? segments.inPlaneLength(segment) : segments.length(segment));
    }
  }

  /** The length of one of the long segments on the skeleton, before {@link #heightFactor}. */
  double length(Segment segment) {
    int part = PART_OF_SEGMENT[segment.ordinal()];
    return STANDARD_METERS[part] * scales[part];
  }

  /** The body's size relative to the standard skeleton, before {@link #heightFactor}. */
  public double scale() {
    return scales[WHOLE];
  }

  /** What the source's lengths are multiplied by, for the performer to have their true height. */
  public double heightFactor() {
    return height > 0 ? height / (STANDARD_HEIGHT_METERS * scales[WHOLE]) : 1;
  }

  /**
   * The size of the body in the measured frame relative to the skeleton, by weighted least squares.
   */
  public double size() {
    double observed = 0;
    double expected = 1e-9;
    for (int i = 0; i < projections.length; i++) {
      int part = PART_OF_SEGMENT[i];
      double length = STANDARD_METERS[part] * scales[part];
      // A depth error changes the projected length more as the segment points at the camera.
      double inPlane = Math.max(projections[i] * projections[i], 0.01);
      double depthError = DEPTH_ERRORS[part] * DEPTH_ERRORS[part];
      double variance =
          IN_PLANE_ERROR_METERS * IN_PLANE_ERROR_METERS
              + length * length * depthError * (1 - inPlane + depthError) / inPlane;
      observed += projections[i] * length * measuredLengths[i] / variance;
      expected += projections[i] * length * projections[i] * length / variance;
    }
    return Math.max(observed / expected, 0.05);
  }

  /**
   * Learns from the measured frame, which counts for this many seconds.
   *
   * @param unknownScale from 0 to 1: how far the source only guesses how large people are. The
   *     performer then gets a typical adult's size.
   */
  public void learn(double seconds, double unknownScale) {
    double observed = 0;
    double expected = 0;
    for (int i = 0; i < Segment.LONG_COUNT; i++) {
      double length = projections[i] * STANDARD_METERS[PART_OF_SEGMENT[i]];
      observed += length * measuredLengths[i];
      expected += length * length;
    }
    if (!(observed > 0)) {
      return;
    }
    double size = observed / expected;
    boolean changed = add(WHOLE, size + unknownScale * (TYPICAL_SIZE - size), seconds);

    for (int i = 0; i < projections.length; i++) {
      if (projections[i] > 0) {
        int part = PART_OF_SEGMENT[i];
        double deviation =
            Ramps.clamp(
                measuredLengths[i] / (projections[i] * STANDARD_METERS[part] * size) - 1,
                MAX_DEVIATION);
        double squared = projections[i] * projections[i];
        changed |= add(part, deviation, seconds * squared * squared);
      }
    }
    if (changed) {
      rebuild();
    }
  }

  private boolean add(int part, double value, double seconds) {
    if (weights[part] >= measuringSeconds) {
      return false;
    }
    sums[part] += seconds * value;
    weights[part] += seconds;
    return true;
  }

  private void rebuild() {
    scales[WHOLE] = weights[WHOLE] > 0 ? sums[WHOLE] / weights[WHOLE] : 1;
    for (int part = 0; part < WHOLE; part++) {
      scales[part] = scales[WHOLE] * (1 + sums[part] / (weights[part] + PRIOR_SECONDS));
    }
    skeleton = skeleton(scales);
    if (height > 0) {
      double factor =
          height / (skeleton.rest()[3 * Bone.HEAD.ordinal() + 1] + HEAD_TOP_METERS * scales[WHOLE]);
      skeleton =
          new Skeleton(Arrays.stream(skeleton.rest()).map(length -> factor * length).toArray());
    }
  }

  private static Skeleton skeleton(double[] scales) {
    double[] standard = Skeleton.STANDARD.rest();
    double[] rest = new double[standard.length];
    rest[1] =
        STANDARD_METERS[THIGH] * scales[THIGH]
            + STANDARD_METERS[SHIN] * scales[SHIN]
            + standard[3 * Bone.LEFT_FOOT.ordinal() + 1] * scales[WHOLE];
    for (int bone = 1; bone < Bone.COUNT; bone++) {
      int parent = Bone.ALL.get(bone).parent();
      for (int axis = 0; axis < 3; axis++) {
        int part = axis == 0 && PART_OF_BONE[bone] == TRUNK ? SHOULDERS : PART_OF_BONE[bone];
        double step = standard[3 * bone + axis] - standard[3 * parent + axis];
        rest[3 * bone + axis] = rest[3 * parent + axis] + step * scales[part];
      }
    }
    return new Skeleton(rest);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(sums);
    io.numbers(weights);
    if (io.isReading() && weights[WHOLE] > 0) {
      rebuild();
    }
  }
}
