package org.bonestream.skeleton;

import java.util.ArrayList;
import java.util.List;
import org.joml.Matrix3d;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;

/**
 * Anatomical angles in degrees. All are zero for a body that stands upright with its arms hanging,
 * and a movement has the same sign on both sides. docs/analytics.md defines each.
 */
public final class JointAngles {
  private static final List<String> OF_EACH_SIDE =
      List.of(
          "hip_flexion",
          "hip_abduction",
          "hip_rotation",
          "knee_flexion",
          "ankle_dorsiflexion",
          "shoulder_elevation",
          "shoulder_flexion",
          "shoulder_abduction",
          "shoulder_rotation",
          "elbow_flexion");

  private static final List<String> OF_THE_MIDLINE =
      List.of(
          "trunk_lean",
          "trunk_flexion",
          "trunk_side_bend",
          "trunk_rotation",
          "neck_flexion",
          "neck_side_bend",
          "neck_rotation");

  /** In the order of {@link #of}. */
  public static final List<String> NAMES = names();

  /** Lifts a hanging left arm into the T-pose: a quarter turn about +Z. */
  private static final Quaterniondc HANGING_TO_T =
      new Quaterniond(0, 0, Math.sqrt(0.5), Math.sqrt(0.5));

  private final Pose pose;
  private final Skeleton skeleton;
  private final float[] degrees = new float[NAMES.size()];
  private int count;

  private JointAngles(Pose pose, Skeleton skeleton) {
    this.pose = pose;
    this.skeleton = skeleton;
  }

  /** One finite value for each of {@link #NAMES}. */
  public static float[] of(Pose pose, Skeleton skeleton) {
    JointAngles angles = new JointAngles(pose, skeleton);
    angles.leg(Bone.LEFT_UPPER_LEG.ordinal(), false);
    angles.arm(Bone.LEFT_UPPER_ARM.ordinal(), false);
    angles.leg(Bone.RIGHT_UPPER_LEG.ordinal(), true);
    angles.arm(Bone.RIGHT_UPPER_ARM.ordinal(), true);
    angles.lean();
    angles.midline(Bone.SPINE, Bone.CHEST);
    angles.midline(Bone.NECK, Bone.HEAD);
    return angles.degrees;
  }

  private void leg(int upper, boolean right) {
    Vector3d hip = cardan(asLeft(upper, right));
    add(-hip.x);
    add(hip.z);
    add(-hip.y);
    add(hinge(upper + 1));
    add(-cardan(asLeft(upper + 2, right)).x);
  }

  /** Swing and twist, as any Cardan order locks in a pose that arms are often in. */
  private void arm(int upper, boolean right) {
    Quaterniond shoulder = asLeft(upper, right).mul(HANGING_TO_T);
    Vector3d arm = shoulder.transformUnit(new Vector3d(0, -1, 0));
    double level = Math.sqrt(arm.x * arm.x + arm.z * arm.z);
    double elevation = Math.atan2(level, -arm.y);
    add(elevation);
    add(level == 0 ? elevation : elevation * arm.z / level);
    add(level == 0 ? 0 : elevation * arm.x / level);
    add(-2 * Math.atan2(shoulder.w < 0 ? -shoulder.y : shoulder.y, Math.abs(shoulder.w)));
    add(hinge(upper + 1));
  }

  private void lean() {
    Vector3d trunk = new Vector3d();
    Vector3d atRest = new Vector3d();
    for (Bone bone : List.of(Bone.NECK, Bone.CHEST, Bone.SPINE)) {
      Vector3d offset = skeleton.offset(bone.ordinal(), new Vector3d());
      atRest.add(offset);
      asLeft(bone.parent(), false).transformUnit(trunk.add(offset));
    }
    // A spine at rest is not quite vertical; that slope is no lean.
    double restSlope = Math.atan2(atRest.z, atRest.y);
    Vector3d side = asLeft(Bone.HIPS.ordinal(), false).transformUnit(new Vector3d(1, 0, 0));
    trunk.rotateAxis(-restSlope, side.x, side.y, side.z);
    add(between(trunk, new Vector3d(0, 1, 0)));
  }

  private void midline(Bone lower, Bone upper) {
    Vector3d turn = cardan(asLeft(lower.ordinal(), false).mul(asLeft(upper.ordinal(), false)));
    add(turn.x);
    add(-turn.z);
    add(turn.y);
  }

  /** The angle between the segments that meet at a knee or an elbow. */
  private double hinge(int lower) {
    Vector3d below = asLeft(lower, false).transformUnit(skeleton.offset(lower + 1, new Vector3d()));
    return between(skeleton.offset(lower, new Vector3d()), below);
  }

  /** A bone's local rotation; one of the right side is mirrored, so one formula serves both. */
  private Quaterniond asLeft(int bone, boolean right) {
    Quaterniond q = pose.rotation(bone, new Quaterniond());
    return right ? q.set(q.x, -q.y, -q.z, q.w) : q;
  }

  /** Radians about each axis, for the order Rx * Rz * Ry: flexion, then sideways, then twist. */
  private static Vector3d cardan(Quaterniondc rotation) {
    Matrix3d m = new Matrix3d().set(rotation);
    double cosZ = Math.sqrt(m.m11 * m.m11 + m.m12 * m.m12);
    return new Vector3d(
        Math.atan2(m.m12, m.m11), Math.atan2(m.m20, m.m00), Math.atan2(-m.m10, cosZ));
  }

  private static double between(Vector3d a, Vector3d b) {
    return Math.atan2(a.cross(b, new Vector3d()).length(), a.dot(b));
  }

  private void add(double radians) {
    degrees[count++] = (float) Math.toDegrees(radians) + 0f; // Adding zero turns -0 into 0.
  }

  private static List<String> names() {
    List<String> names = new ArrayList<>();
    for (String side : List.of("left_", "right_")) {
      OF_EACH_SIDE.forEach(name -> names.add(side + name));
    }
    names.addAll(OF_THE_MIDLINE);
    return List.copyOf(names);
  }
}
