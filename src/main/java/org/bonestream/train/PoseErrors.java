package org.bonestream.train;

import java.util.List;
import java.util.Locale;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.inertial.ContactPoints;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.train.motion.MotionClip;
import org.bonestream.train.motion.MotionLibrary;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** Mean errors of solved poses against the motion that they came from, at 60 fps. */
final class PoseErrors {
  /**
   * An ankle whose true speed is under this is planted, and its solved speed counts towards the
   * slide.
   */
  private static final double MAX_PLANTED_SPEED_MPS = 0.15;

  private double rotation;
  private double direction;
  private double root;
  private double slide;
  private long frames;
  private long plantedSteps;

  void add(MotionClip truth, List<Pose> solved) {
    ContactPoints[] expected = truth.bodies();
    ContactPoints[] actual = new ContactPoints[expected.length];
    Vector3d offset = new Vector3d();
    for (int frame = 0; frame < expected.length; frame++) {
      Pose pose = solved.get(frame);
      Quaterniond[] world = pose.worldRotations();
      actual[frame] = new ContactPoints(new Vector3d(pose.root()), world);
      offset.add(actual[frame].joint(0)).sub(expected[frame].joint(0));
      addRotations(truth.world()[frame], world);
    }
    offset.div(expected.length);
    for (int frame = 0; frame < expected.length; frame++) {
      root += actual[frame].joint(0).sub(offset).distance(expected[frame].joint(0));
      for (int foot = 0; frame > 0 && foot < 2; foot++) {
        addStep(
            expected[frame].ankle(foot).sub(expected[frame - 1].ankle(foot)),
            actual[frame].ankle(foot).sub(actual[frame - 1].ankle(foot)));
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
    if (expected.length() * MotionLibrary.FRAMES_PER_SECOND < MAX_PLANTED_SPEED_MPS) {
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
        100 * slide * MotionLibrary.FRAMES_PER_SECOND / Math.max(1, plantedSteps));
  }
}
