package org.bonestream.rig.mapping;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.WorldPose;
import org.joml.Matrix3d;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** The up, left and forward directions of a standing humanoid, in the space of the pose given. */
public final class RigOrientation {
  /**
   * The cosine of 12 degrees. A body that leans less from an axis stands along that axis, and the
   * lean is part of its build.
   */
  private static final double UP_SNAP_COSINE = 0.978;

  /** The cosine of 3 degrees, within which the line of the hips and shoulders snaps to an axis. */
  private static final double LEFT_SNAP_COSINE = 0.9986;

  private final WorldPose pose;
  private final Map<HumanoidBone, Integer> bones;
  private final Vector3d up;
  private final Vector3d left;

  public RigOrientation(WorldPose pose, Map<HumanoidBone, Integer> bones) {
    this.pose = pose;
    this.bones = bones;
    up =
        snapToAxis(
            midpoint(HumanoidBone.HEAD).sub(midpoint(HumanoidBone.LEFT_FOOT)), UP_SNAP_COSINE);
    left = pose.between(nodeOf(HumanoidBone.RIGHT_UPPER_LEG), nodeOf(HumanoidBone.LEFT_UPPER_LEG));
    left.add(
        pose.between(nodeOf(HumanoidBone.RIGHT_UPPER_ARM), nodeOf(HumanoidBone.LEFT_UPPER_ARM)));
    left.set(snapToAxis(left.fma(-left.dot(up), up), LEFT_SNAP_COSINE));
    left.fma(-left.dot(up), up).normalize();
  }

  /** Returns both directions of each axis, with the usual up axes first. */
  static List<Vector3d> axes() {
    List<Vector3d> axes = new ArrayList<>();
    for (int sign : new int[] {1, -1}) {
      for (int axis : new int[] {1, 2, 0}) {
        axes.add(new Vector3d().setComponent(axis, sign));
      }
    }
    return axes;
  }

  public static Map<HumanoidBone, Integer> mirrored(Map<HumanoidBone, Integer> bones) {
    Map<HumanoidBone, Integer> mirrored = new EnumMap<>(HumanoidBone.class);
    bones.forEach((bone, node) -> mirrored.put(bone.mirrored(), node));
    return mirrored;
  }

  /** Whether the legs lead away from the head, and the two sides lie apart. */
  public boolean isStanding() {
    Vector3d hips = midpoint(HumanoidBone.LEFT_UPPER_LEG);
    Vector3d legs = midpoint(HumanoidBone.LEFT_FOOT).sub(hips).normalize();
    return midpoint(HumanoidBone.HEAD).sub(hips).normalize().dot(legs) < -0.5 && left.isFinite();
  }

  Vector3d forward() {
    return left.cross(up, new Vector3d());
  }

  /** Returns the rotation that makes the body stand along +Y and face +Z. */
  public Quaterniond toModelSpace() {
    return new Quaterniond()
        .setFromNormalized(new Matrix3d(left, up, forward()))
        .normalize()
        .conjugate();
  }

  /** How far the feet's joints reach in front of the ankles, in shin lengths. */
  public double toeForwardOffset() {
    double sum = 0;
    for (int side = 0; side < 2; side++) {
      int foot = nodeOf(HumanoidBone.LEFT_FOOT.onSide(side));
      double farthest = 0;
      for (int node : pose.joints(foot)) {
        double offset = pose.tip(node).sub(pose.position(foot)).dot(forward());
        farthest = Math.abs(offset) > Math.abs(farthest) ? offset : farthest;
      }
      sum += farthest / 2;
    }
    return sum / shinLength();
  }

  /** How far the knees are in front of the line from hips to ankles, in shin lengths. */
  double kneeForwardOffset() {
    Vector3d legMidpoint =
        midpoint(HumanoidBone.LEFT_UPPER_LEG).lerp(midpoint(HumanoidBone.LEFT_FOOT), 0.5);
    return midpoint(HumanoidBone.LEFT_LOWER_LEG).sub(legMidpoint).dot(forward()) / shinLength();
  }

  private double shinLength() {
    return pose.distance(nodeOf(HumanoidBone.LEFT_LOWER_LEG), nodeOf(HumanoidBone.LEFT_FOOT));
  }

  /**
   * Returns the nearest axis of the world or of the hips' parent if one is close enough, and
   * otherwise the direction itself, normalized.
   */
  private Vector3d snapToAxis(Vector3d direction, double minCosine) {
    List<Vector3d> axes = axes();
    int parent = pose.tree().parent(nodeOf(HumanoidBone.HIPS));
    if (parent >= 0) {
      axes().forEach(axis -> axes.add(pose.rotation(parent).transformUnit(axis)));
    }
    Vector3d unit = direction.normalize(new Vector3d());
    Vector3d best = unit;
    double bestCosine = minCosine;
    for (Vector3d axis : axes) {
      if (axis.dot(unit) > bestCosine + 1e-6) {
        best = axis;
        bestCosine = axis.dot(unit);
      }
    }
    return best;
  }

  private Vector3d midpoint(HumanoidBone bone) {
    return pose.midpoint(nodeOf(bone), nodeOf(bone.mirrored()));
  }

  private int nodeOf(HumanoidBone bone) {
    return bones.getOrDefault(bone, -1);
  }
}
