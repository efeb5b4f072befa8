package org.bonestream.rig;

import java.util.List;
import org.bonestream.math.Vectors;
import org.bonestream.rig.mapping.BoneName;
import org.bonestream.rig.mapping.Humanoid;
import org.bonestream.rig.mapping.RigOrientation;
import org.bonestream.rig.reader.GltfSkins;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.WorldPose;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.joml.Vector3dc;
import org.jspecify.annotations.Nullable;

/**
 * Brings a standing humanoid into the built-in skeleton's T-pose: in model space, with straight
 * limbs along the axes, the hips over the origin and the soles at y = 0. The rules are our own
 * heuristics.
 */
final class TPose {
  private static final Vector3dc DOWN = new Vector3d(0, -1, 0);
  private static final Vector3dc FORWARD = new Vector3d(0, 0, 1);

  /** The sine of 25 degrees. A smaller bend does not reliably show a joint's hinge axis. */
  private static final double MIN_BEND_SINE = 0.42;

  /** The sine of 15 degrees. Limbs that are farther off their axes were posed on purpose. */
  private static final double MIN_POSED_SINE = 0.26;

  private final WorldPose pose;
  private final Humanoid humanoid;
  private final List<BoneName> names;

  private TPose(WorldPose pose, Humanoid humanoid) {
    this.pose = pose;
    this.humanoid = humanoid;
    names = BoneName.of(pose.nodes());
  }

  /** Changes the pose in place, scales it to metres, and returns the shape of its soles. */
  static Sole apply(
      WorldPose pose, Humanoid humanoid, double metersPerUnit, @Nullable GltfSkins skins) {
    Quaterniond toModel = new RigOrientation(pose, humanoid.bones()).toModelSpace();
    pose.transform(toModel, metersPerUnit);
    TPose tPose = new TPose(pose, humanoid);
    double ankleHeight = tPose.ankleHeight();
    for (int side = 0; side < 2; side++) {
      tPose.straightenLeg(side);
      tPose.straightenArm(side);
    }
    Sole estimated = tPose.estimateSole(ankleHeight);
    Sole sole =
        skins == null ? estimated : MeshSole.measure(skins, pose, humanoid).orElse(estimated);
    Vector3d origin = tPose.midpoint(HumanoidBone.LEFT_UPPER_LEG);
    origin.y = tPose.midpoint(HumanoidBone.LEFT_FOOT).y - sole.depth();
    pose.moveOriginTo(origin);
    return sole;
  }

  /**
   * Returns the ankle's height above the sole, in metres. Most models stand on y = 0. For one that
   * does not, the floor is taken to be just under its toes.
   */
  private double ankleHeight() {
    int foot = humanoid.node(HumanoidBone.LEFT_FOOT);
    double legLength =
        boneVector(HumanoidBone.LEFT_UPPER_LEG).length()
            + boneVector(HumanoidBone.LEFT_LOWER_LEG).length();
    double ankleY = pose.position(foot).y();
    double lowest =
        pose.joints(foot).stream().mapToDouble(node -> pose.tip(node).y).min().orElse(ankleY);
    boolean hasToes = ankleY - lowest > 0.02 * legLength;
    if (ankleY > 0.02 * legLength
        && lowest > -0.04 * legLength
        && lowest < (hasToes ? 0.08 : 0.3) * legLength) {
      return ankleY;
    }
    return hasToes
        ? Math.max(ankleY - lowest + 0.02 * legLength, 0.06 * legLength)
        : 0.09 * legLength;
  }

  private Sole estimateSole(double ankleHeight) {
    Sole typical = Sole.typical(ankleHeight, boneVector(HumanoidBone.LEFT_LOWER_LEG).length());
    int foot = humanoid.node(HumanoidBone.LEFT_FOOT);
    double reach = toeTipOffset(foot).z;
    double ball =
        humanoid.has(HumanoidBone.LEFT_TOES) ? boneVector(HumanoidBone.LEFT_FOOT).z : reach;
    return ball > 0.3 * typical.ball()
        ? Sole.flat(ankleHeight, ball, Math.max(reach, 1.5 * ball))
        : typical;
  }

  private void straightenLeg(int side) {
    HumanoidBone thigh = HumanoidBone.LEFT_UPPER_LEG.onSide(side);
    HumanoidBone foot = HumanoidBone.LEFT_FOOT.onSide(side);
    Quaterniond flat = new Quaterniond(pose.rotation(humanoid.node(foot)));
    Vector3d splay =
        pose.between(humanoid.node(thigh), humanoid.node(foot)).mul(1, 1, 0).normalize();
    // A foot keeps its standing rotation, except in mocap skeletons whose legs are splayed together
    // with their feet.
    if (Math.abs(splay.x) > MIN_POSED_SINE) {
      flat.premul(new Quaterniond().rotationTo(splay, DOWN));
    }
    straighten(thigh, DOWN, FORWARD.negate(new Vector3d()));
    rotate(foot, flat.mul(pose.rotation(humanoid.node(foot)).conjugate(new Quaterniond())));
    // A foot that points outwards is twisted back to face forward. The twist is made at the hip if
    // the thigh's own axes point outwards too.
    Vector3d toe = toeTipOffset(humanoid.node(foot));
    if (toe.z > 0.1 * boneVector(foot.limbParent()).length()) {
      Vector3d heading = toe.mul(1, 0, 1, new Vector3d()).normalize();
      boolean fromHip = axisAlignment(thigh, heading) > axisAlignment(thigh, FORWARD);
      twist(fromHip ? thigh : foot, DOWN, toe, FORWARD);
    }
  }

  /** The cosine between a unit direction and the nearest of a bone's own axes. */
  private double axisAlignment(HumanoidBone bone, Vector3dc direction) {
    Vector3d local =
        pose.rotation(humanoid.node(bone)).transformInverseUnit(direction, new Vector3d());
    return Math.abs(local.get(local.maxComponent()));
  }

  private void straightenArm(int side) {
    HumanoidBone upper = HumanoidBone.LEFT_UPPER_ARM.onSide(side);
    HumanoidBone hand = HumanoidBone.LEFT_HAND.onSide(side);
    Vector3d outwards = new Vector3d(side == HumanoidBone.LEFT ? 1 : -1, 0, 0);
    boolean posed =
        pose.between(humanoid.node(upper), humanoid.node(hand)).normalize().distance(outwards)
            > MIN_POSED_SINE;
    straighten(upper, outwards, FORWARD);
    int middle = knuckle(hand, "mid");
    int index = knuckle(hand, "index");
    int little = Math.max(knuckle(hand, "little"), knuckle(hand, "pinky"));
    // A hand that was already modelled in a T-pose is left as it is.
    if (posed && middle >= 0) {
      rotate(
          hand, new Quaterniond().rotationTo(pose.between(humanoid.node(hand), middle), outwards));
    }
    if (posed && index >= 0 && little >= 0) {
      twist(hand.limbParent(), outwards, pose.between(little, index), FORWARD);
    }
  }

  /**
   * Returns the rotation that lays a hand of the T-pose along its arm by its knuckles, with the
   * palm down. It is the identity for a hand with no fingers.
   */
  static Quaterniond handAlignment(WorldPose pose, Humanoid humanoid, int side) {
    TPose tPose = new TPose(pose, humanoid);
    HumanoidBone hand = HumanoidBone.LEFT_HAND.onSide(side);
    int middle = tPose.knuckle(hand, "mid");
    int index = tPose.knuckle(hand, "index");
    int little = Math.max(tPose.knuckle(hand, "little"), tPose.knuckle(hand, "pinky"));
    if (Math.min(middle, Math.min(index, little)) < 0) {
      return new Quaterniond();
    }
    Vector3d x =
        pose.between(humanoid.node(hand), middle).normalize(side == HumanoidBone.LEFT ? 1 : -1);
    Vector3d y = Vectors.orthonormalize(pose.between(little, index).cross(x), x);
    return Vectors.rotationFromAxes(x, y, new Quaterniond()).conjugate();
  }

  /** Lays a limb's two bones along an axis, with its hinge set to bend towards {@code bend}. */
  private void straighten(HumanoidBone upper, Vector3dc axis, Vector3dc bend) {
    rotate(upper, new Quaterniond().rotationTo(boneVector(upper), axis));
    Vector3d lower = boneVector(upper.limbChild()).normalize();
    if (lower.cross(axis, new Vector3d()).length() > MIN_BEND_SINE && lower.dot(bend) > 0) {
      twist(upper, axis, lower, bend);
    }
    rotate(upper.limbChild(), new Quaterniond().rotationTo(boneVector(upper.limbChild()), axis));
  }

  /**
   * Twists a bone about an axis until {@code from}, seen along that axis, points like {@code to}.
   */
  private void twist(HumanoidBone bone, Vector3dc axis, Vector3dc from, Vector3dc to) {
    double halfAngle = StrictMath.atan2(from.cross(to, new Vector3d()).dot(axis), from.dot(to)) / 2;
    Vector3d vectorPart = axis.mul(StrictMath.sin(halfAngle), new Vector3d());
    rotate(
        bone, new Quaterniond(vectorPart.x, vectorPart.y, vectorPart.z, StrictMath.cos(halfAngle)));
  }

  private void rotate(HumanoidBone bone, Quaterniond rotation) {
    pose.rotate(humanoid.tree().subtree(humanoid.node(bone)), rotation.normalize());
  }

  /** Returns the first joint of a finger that is some way from the wrist, or -1. */
  private int knuckle(HumanoidBone hand, String finger) {
    int wrist = humanoid.node(hand);
    double minDistance = 0.2 * boneVector(hand.limbParent()).length();
    return humanoid.tree().subtree(wrist).stream()
        .filter(
            node ->
                names.get(node).word().contains(finger) && pose.distance(node, wrist) > minDistance)
        .findFirst()
        .orElse(-1);
  }

  /** Returns the vector from the ankle to the foot's foremost joint or End Site. */
  private Vector3d toeTipOffset(int foot) {
    Vector3d farthest = new Vector3d();
    for (int node : pose.joints(foot)) {
      Vector3d reach = pose.tip(node).sub(pose.position(foot));
      farthest = reach.z > farthest.z ? reach : farthest;
    }
    return farthest;
  }

  private Vector3d boneVector(HumanoidBone bone) {
    return pose.between(humanoid.node(bone), humanoid.node(bone.limbChild()));
  }

  private Vector3d midpoint(HumanoidBone bone) {
    return pose.midpoint(humanoid.node(bone), humanoid.node(bone.mirrored()));
  }
}
