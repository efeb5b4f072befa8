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
 * How one node of a rig follows the 17 bones.
 *
 * @param share for {@link DriverKind#BLEND}, how far towards {@code bone} from its parent; for
 *     {@link DriverKind#FOREARM}, how much of the roll of the hand that {@code bone} is
 */
record BoneDriver(DriverKind kind, Bone bone, double share) implements Serializable {
  enum DriverKind {
    BLEND,
    FOREARM,
    COLLAR
  }

  /** Half the angles, in radians, by which a collarbone follows an arm straight up and ahead. */
  private static final double LIFT = 0.24;

  private static final double REACH = 0.08;

  /** The nodes that turn; all others follow their parents. */
  static Map<Integer, BoneDriver> of(Humanoid body, WorldPose tPose) {
    Map<Integer, BoneDriver> drives = new TreeMap<>();
    spread(body.spine(), Bone.SPINE, Bone.CHEST, drives);
    spread(body.neck(), Bone.NECK, Bone.HEAD, drives);
    for (Bone bone : Bone.ALL) {
      if (bone.compareTo(Bone.SPINE) < 0 || bone.compareTo(Bone.HEAD) > 0) {
        drives.put(
            body.at(HumanoidBone.valueOf(bone.name())), new BoneDriver(DriverKind.BLEND, bone, 1));
      }
    }
    for (HumanoidBone toes : List.of(HumanoidBone.LEFT_TOES, HumanoidBone.RIGHT_TOES)) {
      if (body.has(toes)) {
        drives.put(
            body.at(toes), new BoneDriver(DriverKind.BLEND, Bone.valueOf(toes.above().name()), 1));
      }
    }
    for (Bone hand : List.of(Bone.LEFT_HAND, Bone.RIGHT_HAND)) {
      HumanoidBone wrist = HumanoidBone.valueOf(hand.name());
      HumanoidBone shoulder = wrist.above().above().above();
      if (body.has(shoulder)) {
        drives.put(
            body.at(shoulder),
            new BoneDriver(DriverKind.COLLAR, Bone.ALL.get(hand.parent() - 1), 1));
      }
      forearm(body.at(wrist.above()), body.at(wrist), hand, body.tree(), tPose, drives);
    }
    return drives;
  }

  /** Shares two bones' bend evenly among a chain, whose last node gets all of it. */
  private static void spread(
      List<Integer> chain, Bone lower, Bone upper, Map<Integer, BoneDriver> drives) {
    for (int i = 0; i < chain.size(); i++) {
      double place = 2.0 * (i + 1) / chain.size();
      drives.put(
          chain.get(i),
          place <= 1
              ? new BoneDriver(DriverKind.BLEND, lower, place)
              : new BoneDriver(DriverKind.BLEND, upper, place - 1));
    }
  }

  /** Twist bones roll by their place along the forearm. With none, the forearm takes half. */
  private static void forearm(
      int elbow,
      int wrist,
      Bone hand,
      Hierarchy tree,
      WorldPose tPose,
      Map<Integer, BoneDriver> drives) {
    Vector3d along = tPose.between(elbow, wrist);
    double most = 0;
    for (int node : tree.subtree(elbow)) {
      boolean twists =
          tree.isUnder(wrist, node)
              || tPose.nodes.get(node).name().matches("(?is).*(twist|roll).*");
      if (twists && node != elbow && !tree.isUnder(node, wrist)) {
        double place = tPose.between(elbow, node).dot(along) / along.lengthSquared();
        double share = Math.max(0, Math.min(1, place));
        drives.put(node, new BoneDriver(DriverKind.FOREARM, hand, share));
        most = Math.max(most, share);
      }
    }
    drives.put(elbow, new BoneDriver(DriverKind.FOREARM, hand, most > 0.25 ? 0 : 0.5));
  }

  /** The node's rotation from the T-pose in model space, given those of the 17 bones. */
  Quaterniond turn(Quaterniond[] world) {
    Quaterniond own = world[bone.ordinal()];
    return switch (kind) {
      case BLEND ->
          share == 1 ? new Quaterniond(own) : Quaternions.nlerp(world[bone.parent()], own, share);
      case FOREARM -> ForearmTwist.forearm(world, bone, share);
      case COLLAR -> collar(world[bone.parent()], own);
    };
  }

  private Quaterniond collar(Quaterniond chest, Quaterniond arm) {
    int side = bone == Bone.LEFT_UPPER_ARM ? 1 : -1;
    Vector3d pointing = chest.transformInverseUnit(arm.transformUnit(new Vector3d(side, 0, 0)));
    double raised = Math.max(0, pointing.y);
    return new Quaterniond(0, -side * REACH * pointing.z, side * LIFT * raised * raised, 1)
        .normalize()
        .premul(chest);
  }
}
