package org.bonestream.train;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.train.motion.MotionAugmenter;
import org.bonestream.train.motion.MotionClip;
import org.bonestream.train.motion.SplitMix64;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** A random build of body, and the places on it where some detector puts its keypoints. */
final class Physique {
  /** A landmark, from the joint of the bone that carries it, in the T-pose. */
  private record Mark(int landmark, int bone, Vector3d offset) {}

  private final Vector3d[] offsets = new Vector3d[Bone.COUNT];
  private final List<Mark> marks = new ArrayList<>();

  Physique(SplitMix64 dice) {
    double arms = 1 + dice.normal(0.05);
    double legs = 1 + dice.normal(0.04);
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      offsets[bone] = Skeleton.STANDARD.offset(bone, new Vector3d());
    }
    stretch(Bone.LEFT_UPPER_LEG, dice.uniform(0.8, 1.35), true);
    stretch(Bone.LEFT_LOWER_LEG, legs + dice.normal(0.035) - 0.02, false);
    stretch(Bone.LEFT_FOOT, legs + dice.normal(0.035) - 0.02, false);
    stretch(Bone.LEFT_UPPER_ARM, dice.uniform(0.88, 1.22), true);
    stretch(Bone.LEFT_LOWER_ARM, arms + dice.normal(0.04), false);
    stretch(Bone.LEFT_HAND, arms + dice.normal(0.04), false);
    offsets[Bone.CHEST.ordinal()].mul(1.04 + dice.normal(0.1));
    offsets[Bone.HEAD.ordinal()].mul(0.9 + dice.normal(0.18));
    mark(Landmark.LEFT_HIP, Bone.LEFT_UPPER_LEG, new Vector3d(0, 0, dice.normal(0.012)));
    mark(Landmark.LEFT_KNEE, Bone.LEFT_LOWER_LEG, dice.normalVector(0.007));
    mark(Landmark.LEFT_ANKLE, Bone.LEFT_FOOT, dice.normalVector(0.007));
    mark(Landmark.LEFT_SHOULDER, Bone.LEFT_UPPER_ARM, dice.normalVector(0.01));
    mark(Landmark.LEFT_ELBOW, Bone.LEFT_LOWER_ARM, dice.normalVector(0.006));
    mark(Landmark.LEFT_WRIST, Bone.LEFT_HAND, dice.normalVector(0.006));
    mark(Landmark.LEFT_HEEL, Bone.LEFT_FOOT, dice.normalVector(0.012).add(0, -0.07, -0.045));
    mark(Landmark.LEFT_FOOT_INDEX, Bone.LEFT_FOOT, dice.normalVector(0.015).add(0, -0.095, 0.155));
    Vector3d face = new Vector3d(0, 0.06 + dice.normal(0.012), dice.normal(0.015));
    mark(Landmark.LEFT_EAR, Bone.HEAD, dice.normalVector(0.007).add(0.075, 0, 0).add(face));
    mark(Landmark.LEFT_EYE, Bone.HEAD, dice.normalVector(0.004).add(0.033, 0.02, 0.085).add(face));
    mark(
        Landmark.NOSE,
        Bone.HEAD,
        dice.normalVector(0.008).mul(0, 1, 1).add(0, -0.015, 0.11).add(face));
  }

  /** Each frame's landmarks in model space; null for those that a {@code Link} never uses. */
  Vector3d[][] landmarks(MotionClip motion) {
    Vector3d[][] landmarks = new Vector3d[motion.frames()][Landmark.COUNT];
    Vector3d[] joints = new Vector3d[Bone.COUNT];
    for (int frame = 0; frame < landmarks.length; frame++) {
      Quaterniond[] world = motion.world()[frame];
      joints[0] = motion.roots()[frame];
      for (int bone = 1; bone < Bone.COUNT; bone++) {
        int parent = Bone.ALL.get(bone).parent();
        joints[bone] = world[parent].transformUnit(new Vector3d(offsets[bone])).add(joints[parent]);
      }
      Vector3d[] points = landmarks[frame];
      for (Mark mark : marks) {
        points[mark.landmark] =
            world[mark.bone].transformUnit(new Vector3d(mark.offset)).add(joints[mark.bone]);
      }
      points[Landmark.PELVIS.ordinal()] = middle(points, Landmark.LEFT_HIP);
      points[Landmark.THORAX.ordinal()] = middle(points, Landmark.LEFT_SHOULDER);
    }
    return landmarks;
  }

  private static Vector3d middle(Vector3d[] points, Landmark left) {
    return points[left.ordinal()].lerp(points[left.ordinal() + 1], 0.5, new Vector3d());
  }

  /** Moves a joint and its twin away from their parents. */
  private void stretch(Bone left, double factor, boolean onlySideways) {
    double other = onlySideways ? 1 : factor;
    offsets[left.ordinal()].mul(factor, other, other);
    offsets[MotionAugmenter.opposite(left.ordinal())].mul(factor, other, other);
  }

  private void mark(Landmark left, Bone bone, Vector3d offset) {
    marks.add(new Mark(left.ordinal(), bone.ordinal(), offset));
    int right = Landmark.opposite(left.ordinal());
    if (right != left.ordinal()) {
      marks.add(
          new Mark(
              right,
              MotionAugmenter.opposite(bone.ordinal()),
              offset.mul(-1, 1, 1, new Vector3d())));
    }
  }
}
