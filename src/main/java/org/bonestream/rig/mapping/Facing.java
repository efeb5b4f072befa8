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

/** Which way a standing humanoid's up, left and front point in its file's space. */
public final class Facing {
  /** A body within 12 degrees of an axis stands along it, and the rest is its build. */
  private static final double UPRIGHT_COSINE = 0.978;

  /** Likewise for the line of the hips, within 3 degrees. */
  private static final double SQUARE_COSINE = 0.9986;

  private final WorldPose pose;
  private final Map<HumanoidBone, Integer> bones;
  private final Vector3d up;
  private final Vector3d left;

  public Facing(WorldPose pose, Map<HumanoidBone, Integer> bones) {
    this.pose = pose;
    this.bones = bones;
    up = snapped(middle(HumanoidBone.HEAD).sub(middle(HumanoidBone.LEFT_FOOT)), UPRIGHT_COSINE);
    left = pose.between(at(HumanoidBone.RIGHT_UPPER_LEG), at(HumanoidBone.LEFT_UPPER_LEG));
    left.add(pose.between(at(HumanoidBone.RIGHT_UPPER_ARM), at(HumanoidBone.LEFT_UPPER_ARM)));
    left.set(snapped(left.fma(-left.dot(up), up), SQUARE_COSINE));
    left.fma(-left.dot(up), up).normalize();
  }

  /** Both ways along each axis, with the usual up axes first. */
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
    bones.forEach((role, node) -> mirrored.put(role.mirrored(), node));
    return mirrored;
  }

  /** Whether the legs lead away from the head, and the two sides lie apart. */
  public boolean stands() {
    Vector3d hips = middle(HumanoidBone.LEFT_UPPER_LEG);
    Vector3d legs = middle(HumanoidBone.LEFT_FOOT).sub(hips).normalize();
    return middle(HumanoidBone.HEAD).sub(hips).normalize().dot(legs) < -0.5 && left.isFinite();
  }

  Vector3d ahead() {
    return left.cross(up, new Vector3d());
  }

  /** The turn that makes the body stand along +Y and face +Z. */
  public Quaterniond toModel() {
    return new Quaterniond()
        .setFromNormalized(new Matrix3d(left, up, ahead()))
        .normalize()
        .conjugate();
  }

  /** How far the feet's joints reach in front of the ankles, in shin lengths. */
  public double toesAhead() {
    double sum = 0;
    for (int side = 0; side < 2; side++) {
      int foot = at(HumanoidBone.LEFT_FOOT.on(side));
      double farthest = 0;
      for (int node : pose.joints(foot)) {
        double reach = pose.tip(node).sub(pose.positions[foot]).dot(ahead());
        farthest = Math.abs(reach) > Math.abs(farthest) ? reach : farthest;
      }
      sum += farthest / 2;
    }
    return sum / shin();
  }

  /** How far the knees are in front of the line from hips to ankles, in shin lengths. */
  double kneesAhead() {
    Vector3d line = middle(HumanoidBone.LEFT_UPPER_LEG).lerp(middle(HumanoidBone.LEFT_FOOT), 0.5);
    return middle(HumanoidBone.LEFT_LOWER_LEG).sub(line).dot(ahead()) / shin();
  }

  private double shin() {
    return pose.distance(at(HumanoidBone.LEFT_LOWER_LEG), at(HumanoidBone.LEFT_FOOT));
  }

  /** The nearest axis of the world or of the hips' parent if it is close, else the direction. */
  private Vector3d snapped(Vector3d direction, double leastCosine) {
    List<Vector3d> axes = axes();
    int parent = pose.tree.parent(at(HumanoidBone.HIPS));
    if (parent >= 0) {
      axes().forEach(axis -> axes.add(pose.rotations[parent].transformUnit(axis)));
    }
    Vector3d unit = direction.normalize(new Vector3d());
    Vector3d best = unit;
    double bestCosine = leastCosine;
    for (Vector3d axis : axes) {
      if (axis.dot(unit) > bestCosine + 1e-6) {
        best = axis;
        bestCosine = axis.dot(unit);
      }
    }
    return best;
  }

  private Vector3d middle(HumanoidBone role) {
    return pose.middle(at(role), at(role.mirrored()));
  }

  private int at(HumanoidBone role) {
    return bones.getOrDefault(role, -1);
  }
}
