package org.bonestream.rig;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.math.Quaternions;
import org.bonestream.rig.mapping.Humanoid;
import org.bonestream.rig.scene.Hierarchy;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.WorldPose;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.ForearmTwist;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * The rule by which one node of a rig follows the 17 bones of the built-in skeleton. The rules are
 * our own heuristics.
 *
 * @param weight from 0 to 1. For {@link DriverKind#BLEND} it interpolates from the world rotation
 *     of the parent of {@code bone} to that of {@code bone}. For {@link DriverKind#FOREARM}, where
 *     {@code bone} is a hand, it is the fraction of the hand's twist that the node takes.
 */
record BoneDriver(DriverKind kind, Bone bone, double weight) implements Serializable {
  enum DriverKind {
    /** Copies a bone's rotation, or interpolates between the bone's and its parent's. */
    BLEND,

    /** Follows the forearm, and takes a fraction of the hand's twist. */
    FOREARM,
    /** Follows the chest, and a little of the upper arm's swing. */
    COLLAR
  }

  /** Half the angle by which a collarbone rises when the arm points straight up. */
  private static final double COLLAR_ELEVATION_HALF_RADIANS = 0.24;

  /** Half the angle by which a collarbone swings forward when the arm points straight ahead. */
  private static final double COLLAR_PROTRACTION_HALF_RADIANS = 0.08;

  /** Returns the driver of each driven node. All other nodes follow their parents rigidly. */
  static Map<Integer, BoneDriver> of(Humanoid humanoid, WorldPose tPose) {
    Map<Integer, BoneDriver> drivers = new TreeMap<>();
    addChainDrivers(humanoid.spine(), Bone.SPINE, Bone.CHEST, drivers);
    addChainDrivers(humanoid.neck(), Bone.NECK, Bone.HEAD, drivers);
    for (Bone bone : Bone.ALL) {
      if (bone.compareTo(Bone.SPINE) < 0 || bone.compareTo(Bone.HEAD) > 0) {
        drivers.put(
            humanoid.node(HumanoidBone.valueOf(bone.name())),
            new BoneDriver(DriverKind.BLEND, bone, 1));
      }
    }
    for (HumanoidBone toes : List.of(HumanoidBone.LEFT_TOES, HumanoidBone.RIGHT_TOES)) {
      if (humanoid.has(toes)) {
        drivers.put(
            humanoid.node(toes),
            new BoneDriver(DriverKind.BLEND, Bone.valueOf(toes.limbParent().name()), 1));
      }
    }
    for (Bone hand : List.of(Bone.LEFT_HAND, Bone.RIGHT_HAND)) {
      HumanoidBone wrist = HumanoidBone.valueOf(hand.name());
      HumanoidBone shoulder = wrist.limbParent().limbParent().limbParent();
      if (humanoid.has(shoulder)) {
        drivers.put(
            humanoid.node(shoulder),
            new BoneDriver(DriverKind.COLLAR, Bone.ALL.get(hand.parent() - 1), 1));
      }
      addForearmDrivers(
          humanoid.node(wrist.limbParent()),
          humanoid.node(wrist),
          hand,
          humanoid.tree(),
          tPose,
          drivers);
    }
    return drivers;
  }

  /** Spreads the bend of two bones evenly along a chain, whose last node reaches all of it. */
  private static void addChainDrivers(
      List<Integer> chain, Bone lower, Bone upper, Map<Integer, BoneDriver> drivers) {
    for (int i = 0; i < chain.size(); i++) {
      double position = 2.0 * (i + 1) / chain.size();
      drivers.put(
          chain.get(i),
          position <= 1
              ? new BoneDriver(DriverKind.BLEND, lower, position)
              : new BoneDriver(DriverKind.BLEND, upper, position - 1));
    }
  }

  /**
   * Gives each twist bone a weight in proportion to its position along the forearm. Without a twist
   * bone, the forearm itself takes half of the hand's twist.
   */
  private static void addForearmDrivers(
      int elbow,
      int wrist,
      Bone hand,
      Hierarchy tree,
      WorldPose tPose,
      Map<Integer, BoneDriver> drivers) {
    Vector3d forearm = tPose.between(elbow, wrist);
    double maxWeight = 0;
    for (int node : tree.subtree(elbow)) {
      boolean isTwistBone =
          tree.isInSubtree(wrist, node) || tPose.node(node).name().matches("(?is).*(twist|roll).*");
      if (isTwistBone && node != elbow && !tree.isInSubtree(node, wrist)) {
        double position = tPose.between(elbow, node).dot(forearm) / forearm.lengthSquared();
        double weight = Math.max(0, Math.min(1, position));
        drivers.put(node, new BoneDriver(DriverKind.FOREARM, hand, weight));
        maxWeight = Math.max(maxWeight, weight);
      }
    }
    drivers.put(elbow, new BoneDriver(DriverKind.FOREARM, hand, maxWeight > 0.25 ? 0 : 0.5));
  }

  /**
   * Returns the node's rotation from the T-pose in model space, given the 17 bones' world
   * rotations.
   */
  Quaterniond rotation(Quaterniond[] world) {
    Quaterniond boneRotation = world[bone.ordinal()];
    return switch (kind) {
      case BLEND ->
          weight == 1
              ? new Quaterniond(boneRotation)
              : Quaternions.nlerp(world[bone.parent()], boneRotation, weight);
      case FOREARM -> ForearmTwist.forearmRotation(world, bone, weight);
      case COLLAR -> collarRotation(world[bone.parent()], boneRotation);
    };
  }

  private Quaterniond collarRotation(Quaterniond chest, Quaterniond arm) {
    int side = bone == Bone.LEFT_UPPER_ARM ? 1 : -1;
    Vector3d direction = chest.transformInverseUnit(arm.transformUnit(new Vector3d(side, 0, 0)));
    double elevation = Math.max(0, direction.y);
    return new Quaterniond(
            0,
            -side * COLLAR_PROTRACTION_HALF_RADIANS * direction.z,
            side * COLLAR_ELEVATION_HALF_RADIANS * elevation * elevation,
            1)
        .normalize()
        .premul(chest);
  }
}
