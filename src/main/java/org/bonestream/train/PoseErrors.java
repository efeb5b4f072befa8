package org.bonestream.train;

import java.util.List;
import java.util.Locale;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.train.motion.MotionClip;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** Mean errors of solved poses against the motion that they came from. */
final class PoseErrors {
  /**
   * An ankle whose true speed is under this is planted, and its solved speed counts towards the
   * slide.
   */
  private static final double MAX_PLANTED_SPEED_MPS = 0.15;

  private final double framesPerSecond;
  private double rotation;
  private double direction;
  private double root;
  private double slide;
  private long frames;
  private long plantedSteps;

  PoseErrors(double framesPerSecond) {
    this.framesPerSecond = framesPerSecond;
  }

  void add(MotionClip truth, Skeleton trueSkeleton, List<Pose> solved, Skeleton solvedSkeleton) {
    Vector3d[][] expected = new Vector3d[truth.frames()][];
    Vector3d[][] actual = new Vector3d[expected.length][];
    Vector3d offset = new Vector3d();
    for (int frame = 0; frame < expected.length; frame++) {
      expected[frame] = trueSkeleton.positions(truth.roots()[frame], truth.world()[frame]);
      actual[frame] = solvedSkeleton.positions(solved.get(frame));
      offset.add(actual[frame][0]).sub(expected[frame][0]);
      addRotations(truth.world()[frame], solved.get(frame).worldRotations());
    }
    offset.div(expected.length);
    for (int frame = 0; frame < expected.length; frame++) {
      root += actual[frame][0].sub(offset).distance(expected[frame][0]);
    }
    for (int frame = 1; frame < expected.length; frame++) {
      for (Bone foot : List.of(Bone.LEFT_FOOT, Bone.RIGHT_FOOT)) {
        int ankle = foot.ordinal();
        addStep(
            expected[frame][ankle].sub(expected[frame - 1][ankle], new Vector3d()),
            actual[frame][ankle].sub(actual[frame - 1][ankle], new Vector3d()));
      }
    }
    frames += expected.length;
  }

  private void addRotations(Quaterniond[] expected, Quaterniond[] actual) {
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      rotation +=
          2 * Math.acos(Math.min(1, Math.abs(expected[bone].dot(actual[bone])))) / Bone.COUNT;
    }
    for (int limb = 0; limb < Sensor.LIMBS; limb++) {
      for (int bone = Sensor.bone(limb) - 1; bone <= Sensor.bone(limb); bone++) {
        Vector3d axis = Skeleton.STANDARD.offset(bone + 1, new Vector3d());
        Vector3d expectedAxis = expected[bone].transform(axis, new Vector3d());
        direction += expectedAxis.angle(actual[bone].transform(axis)) / (2 * Sensor.LIMBS);
      }
    }
  }

  private void addStep(Vector3d expected, Vector3d actual) {
    if (expected.length() * framesPerSecond < MAX_PLANTED_SPEED_MPS) {
      slide += Math.max(0, Math.hypot(actual.x, actual.z) - Math.hypot(expected.x, expected.z));
      plantedSteps++;
    }
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "rotation %.1f deg, direction %.1f deg, root %.1f cm, slide %.1f cm/s",
        Math.toDegrees(rotation) / frames,
        Math.toDegrees(direction) / frames,
        100 * root / frames,
        100 * slide * framesPerSecond / Math.max(1, plantedSteps));
  }
}
