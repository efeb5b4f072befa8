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
  private static final List<String> PAIRED_NAMES =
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

  private static final List<String> MIDLINE_NAMES =
      List.of(
          "trunk_lean",
          "trunk_flexion",
          "trunk_side_bend",
          "trunk_rotation",
          "neck_flexion",
          "neck_side_bend",
          "neck_rotation");

  /** The angles' names, in the order in which {@link #of} gives them. */
  public static final List<String> NAMES = names();

  /** Lifts a hanging left arm into the T-pose: 90 degrees about +Z. */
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
    angles.addLeg(Bone.LEFT_UPPER_LEG.ordinal(), false);
    angles.addArm(Bone.LEFT_UPPER_ARM.ordinal(), false);
    angles.addLeg(Bone.RIGHT_UPPER_LEG.ordinal(), true);
    angles.addArm(Bone.RIGHT_UPPER_ARM.ordinal(), true);
    angles.addTrunkLean();
    angles.addMidline(Bone.SPINE, Bone.CHEST);
    angles.addMidline(Bone.NECK, Bone.HEAD);
    return angles.degrees;
  }

  private void addLeg(int upper, boolean right) {
    Vector3d hip = cardan(asLeft(upper, right));
    add(-hip.x);
    add(hip.z);
    add(-hip.y);
    add(hingeAngle(upper + 1));
    add(-cardan(asLeft(upper + 2, right)).x);
  }

  /**
   * Uses a swing-twist decomposition, because every Cardan order has its gimbal lock in a pose that
   * arms are often in.
   */
  private void addArm(int upper, boolean right) {
    Quaterniond shoulder = asLeft(upper, right).mul(HANGING_TO_T);
    Vector3d arm = shoulder.transformUnit(new Vector3d(0, -1, 0));
    double horizontal = Math.sqrt(arm.x * arm.x + arm.z * arm.z);
    double elevation = Math.atan2(horizontal, -arm.y);
    add(elevation);
    add(horizontal == 0 ? elevation : elevation * arm.z / horizontal);
    add(horizontal == 0 ? 0 : elevation * arm.x / horizontal);
    add(-2 * Math.atan2(shoulder.w < 0 ? -shoulder.y : shoulder.y, Math.abs(shoulder.w)));
    add(hingeAngle(upper + 1));
  }

  private void addTrunkLean() {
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
    add(angleBetween(trunk, new Vector3d(0, 1, 0)));
  }

  private void addMidline(Bone lower, Bone upper) {
    Vector3d angles = cardan(asLeft(lower.ordinal(), false).mul(asLeft(upper.ordinal(), false)));
    add(angles.x);
    add(-angles.z);
    add(angles.y);
  }

  /** The angle in radians between the segments that meet at a knee or an elbow. */
  private double hingeAngle(int lower) {
    Vector3d below = asLeft(lower, false).transformUnit(skeleton.offset(lower + 1, new Vector3d()));
    return angleBetween(skeleton.offset(lower, new Vector3d()), below);
  }

  /**
   * A bone's local rotation. One on the right side is mirrored, so that one formula serves both
   * sides.
   */
  private Quaterniond asLeft(int bone, boolean right) {
    Quaterniond q = pose.rotation(bone, new Quaterniond());
    return right ? q.set(q.x, -q.y, -q.z, q.w) : q;
  }

  /**
   * Cardan angles in radians about each axis, for the order Rx * Rz * Ry: flexion, then abduction,
   * then twist.
   */
  private static Vector3d cardan(Quaterniondc rotation) {
    Matrix3d m = new Matrix3d().set(rotation);
    double cosZ = Math.sqrt(m.m11 * m.m11 + m.m12 * m.m12);
    return new Vector3d(
        Math.atan2(m.m12, m.m11), Math.atan2(m.m20, m.m00), Math.atan2(-m.m10, cosZ));
  }

  private static double angleBetween(Vector3d a, Vector3d b) {
    return Math.atan2(a.cross(b, new Vector3d()).length(), a.dot(b));
  }

  private void add(double radians) {
    degrees[count++] = (float) Math.toDegrees(radians) + 0f; // Adding zero turns -0 into 0.
  }

  private static List<String> names() {
    List<String> names = new ArrayList<>();
    for (String side : List.of("left_", "right_")) {
      PAIRED_NAMES.forEach(name -> names.add(side + name));
    }
    names.addAll(MIDLINE_NAMES);
    return List.copyOf(names);
  }
}
