package org.bonestream.solve.body.segment;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Vector3d;

/** The performer's bone lengths, alike on both sides. Each is fixed once enough of it was seen. */
public final class Proportions implements Stateful {
  private static final int TRUNK = 0;
  private static final int UPPER_ARM = 1;
  private static final int FOREARM = 2;
  private static final int THIGH = 3;
  private static final int SHIN = 4;
  private static final int SHOULDERS = 5;
  private static final int HIPS = 6;
  private static final int WHOLE = 7;
  private static final int LOW_HIPS = 8;
  private static final int PARTS = 9;

  /** How many metres MediaPipe's hip landmarks are below the joints. */
  public static final double HIP_DROP = 0.03;

  /** The segments up to the hips show a length. This is the part that each belongs to. */
  private static final int[] PART_OF_SEGMENT = {
    TRUNK, UPPER_ARM, UPPER_ARM, FOREARM, FOREARM, THIGH, THIGH, SHIN, SHIN, SHOULDERS, HIPS
  };

  /** The part that scales the step from each bone's parent to its joint. */
  private static final int[] PART_OF_BONE = {
    WHOLE, HIPS, THIGH, SHIN, HIPS, THIGH, SHIN, TRUNK, TRUNK, TRUNK, WHOLE, TRUNK, UPPER_ARM,
    FOREARM, TRUNK, UPPER_ARM, FOREARM
  };

  private static final double[] STANDARD = standardLengths();

  /** A part is in the usual proportion to the whole, with this many seconds' weight. */
  private static final double PRIOR_SECONDS = 0.05;

  /** An adult of about 1.72 m, beside the standard skeleton. */
  private static final double TYPICAL_SIZE = 0.95;

  /** How far off each part's depth is, as a share of its length, and its flat length in metres. */
  private static final double[] DEPTH_ERRORS = {0.1, 0.25, 0.25, 0.18, 0.18, 0.15, 0.15};

  private static final double FLAT_ERROR = 0.02;

  /** A part's sample differs from the whole body's size by at most this share. */
  private static final double ODDEST = 0.5;

  private final double enoughSeconds;
  private final double[] sums = new double[PARTS];
  private final double[] weights = new double[PARTS];
  private final double[] scales = new double[PARTS];
  private final double[] shown = new double[PART_OF_SEGMENT.length];
  private final double[] measured = new double[PART_OF_SEGMENT.length];
  private final double[] build = new double[PART_OF_SEGMENT.length];
  private Skeleton skeleton = Skeleton.STANDARD;

  public Proportions(double enoughSeconds) {
    this.enoughSeconds = enoughSeconds;
    Arrays.fill(scales, 1);
    Arrays.fill(build, 1);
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
   * @param axes the pose in the view's frame
   * @param flat whether only lengths across the view can be trusted
   */
  public void measure(Segments segments, Vector3d[] axes, boolean flat) {
    for (int i = 0; i < shown.length; i++) {
      double depth = flat ? axes[Segment.ALL.get(i).axis()].z : 0;
      shown[i] = segments.trust[i] * Math.sqrt(Math.max(0, 1 - depth * depth));
      measured[i] = segments.trust[i] * (flat ? segments.flatLengths[i] : segments.lengths[i]);
    }
  }

  /** The length of each segment up to the hips, over its usual one. Only their ratios count. */
  public double[] build() {
    return build;
  }

  /** How large the measured frame is beside the skeleton. */
  public double size() {
    double seen = 0;
    double expected = 1e-9;
    for (int i = 0; i < shown.length; i++) {
      int part = PART_OF_SEGMENT[i];
      double length = STANDARD[part] * scales[part];
      // An error in depth changes the flat length more as the segment turns towards the camera.
      double flat = Math.max(shown[i] * shown[i], 0.01);
      double depthError = DEPTH_ERRORS[part] * DEPTH_ERRORS[part];
      double variance =
          FLAT_ERROR * FLAT_ERROR + length * length * depthError * (1 - flat + depthError) / flat;
      seen += shown[i] * length * measured[i] / variance;
      expected += shown[i] * length * shown[i] * length / variance;
    }
    return Math.max(seen / expected, 0.05);
  }

  /**
   * Learns from the measured frame, which stands for this many seconds.
   *
   * @param guessed from 0 to 1: how far the source only guesses how large people are. The performer
   *     then gets a typical adult's size.
   * @param lowHips from 0 to 1: how far the hip landmarks are MediaPipe's
   */
  public void learn(double seconds, double guessed, double lowHips) {
    double seen = 0;
    double expected = 0;
    for (int i = 0; i < Segment.LONG; i++) {
      double length = shown[i] * STANDARD[PART_OF_SEGMENT[i]];
      seen += length * measured[i];
      expected += length * length;
    }
    if (!(seen > 0)) {
      return;
    }
    double size = seen / expected;
    boolean changed = add(WHOLE, size + guessed * (TYPICAL_SIZE - size), seconds);
    add(LOW_HIPS, lowHips, seconds);
    for (int i = 0; i < shown.length; i++) {
      if (shown[i] > 0) {
        int part = PART_OF_SEGMENT[i];
        double odd = Ramps.within(measured[i] / (shown[i] * STANDARD[part] * size) - 1, ODDEST);
        double squared = shown[i] * shown[i];
        changed |= add(part, odd, seconds * squared * squared);
      }
    }
    if (changed) {
      rebuild();
    }
  }

  private boolean add(int part, double value, double seconds) {
    if (weights[part] >= enoughSeconds) {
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
    for (int i = 0; i < build.length; i++) {
      int part = PART_OF_SEGMENT[i];
      build[i] = STANDARD[part] * scales[part] / (scales[WHOLE] * Segment.ALL.get(i).usualLength);
    }
    double[] joints = scales.clone();
    double drop = HIP_DROP * scales[WHOLE] * sums[LOW_HIPS] / weights[LOW_HIPS];
    joints[TRUNK] -= drop / STANDARD[TRUNK];
    joints[THIGH] += drop / STANDARD[THIGH];
    skeleton = skeleton(joints);
  }

  private static Skeleton skeleton(double[] scales) {
    double[] standard = Skeleton.STANDARD.rest();
    double[] rest = new double[standard.length];
    rest[1] =
        STANDARD[THIGH] * scales[THIGH]
            + STANDARD[SHIN] * scales[SHIN]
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
