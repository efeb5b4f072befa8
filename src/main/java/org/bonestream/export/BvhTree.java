package org.bonestream.export;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * The hierarchy of a BVH file.
 *
 * @param joints parents first; the first is the root
 * @param unitsPerMetre 100 for centimetres
 */
record BvhTree(List<Joint> joints, double unitsPerMetre) {
  static final double CENTIMETRES = 100;

  /**
   * One joint. Lengths are metres.
   *
   * @param tip where the bone ends, from its own joint; used only if it has no children
   */
  record Joint(String name, int parent, Vector3dc offset, Vector3dc tip) {}

  /** The built-in bones. The root's offset is zero, so no reader can add it to the channels. */
  static BvhTree of(Skeleton skeleton) {
    List<Joint> joints = new ArrayList<>();
    for (Bone bone : Bone.ALL) {
      Vector3d offset = new Vector3d();
      if (bone != Bone.HIPS) {
        skeleton.offset(bone.ordinal(), offset);
      }
      joints.add(new Joint(bone.label(), bone.parent(), offset, tip(bone, skeleton)));
    }
    return new BvhTree(joints, CENTIMETRES);
  }

  private static Vector3d tip(Bone bone, Skeleton skeleton) {
    double height = skeleton.restPosition(bone.ordinal(), new Vector3d()).y;
    return switch (bone) {
      case HEAD -> new Vector3d(0, 0.19, 0);
      case LEFT_HAND -> new Vector3d(0.17, 0, 0);
      case RIGHT_HAND -> new Vector3d(-0.17, 0, 0);
      case LEFT_FOOT, RIGHT_FOOT -> new Vector3d(0, -height, 0.17);
      default -> new Vector3d();
    };
  }
}
