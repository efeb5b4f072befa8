package org.bonestream.rig;

import java.util.List;
import org.bonestream.rig.mapping.BoneName;
import org.bonestream.rig.mapping.Facing;
import org.bonestream.rig.mapping.Humanoid;
import org.bonestream.rig.reader.GltfSkins;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.WorldPose;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.joml.Vector3dc;
import org.jspecify.annotations.Nullable;

/**
 * Brings a standing humanoid into the built-in skeleton's T-pose: in model space, with straight
 * limbs along the axes, the hips over the origin and the soles at y = 0.
 */
final class TPose {
  private static final Vector3dc DOWN = new Vector3d(0, -1, 0);
  private static final Vector3dc AHEAD = new Vector3d(0, 0, 1);

  /** The sine of 25 degrees. A joint that is bent by less does not show its hinge. */
  private static final double CLEAR_BEND = 0.42;

  /** The sine of 15 degrees. Limbs that are farther off their axes were posed on purpose. */
  private static final double POSED = 0.26;

  private final WorldPose pose;
  private final Humanoid body;
  private final List<BoneName> names;

  private TPose(WorldPose pose, Humanoid body) {
    this.pose = pose;
    this.body = body;
    names = BoneName.of(pose.nodes);
  }

  /** Changes the pose in place, scales it to metres, and returns its feet's shape. */
  static Sole strike(
      WorldPose pose, Humanoid body, double metresPerUnit, @Nullable GltfSkins skins) {
    Quaterniond toModel = new Facing(pose, body.bones()).toModel();
    for (int node = 0; node < pose.positions.length; node++) {
      toModel.transformUnit(pose.positions[node]).mul(metresPerUnit);
      pose.rotations[node].premul(toModel);
      pose.sizes[node] *= metresPerUnit;
    }
    TPose t = new TPose(pose, body);
    double ankleHeight = t.ankleHeight();
    for (int side = 0; side < 2; side++) {
      t.leg(side);
      t.arm(side);
    }
    Sole guessed = t.sole(ankleHeight);
    Sole sole = skins == null ? guessed : MeshSole.of(skins, pose, body).orElse(guessed);
    Vector3d floor = t.middle(HumanoidBone.LEFT_UPPER_LEG);
    floor.y = t.middle(HumanoidBone.LEFT_FOOT).y - sole.depth();
    for (Vector3d position : pose.positions) {
      position.sub(floor);
    }
    return sole;
  }

  /** Most models stand on y = 0. One that does not stands just under its toes. */
  private double ankleHeight() {
    int foot = body.at(HumanoidBone.LEFT_FOOT);
    double leg =
        bone(HumanoidBone.LEFT_UPPER_LEG).length() + bone(HumanoidBone.LEFT_LOWER_LEG).length();
    double ankle = pose.positions[foot].y;
    double lowest =
        pose.joints(foot).stream().mapToDouble(node -> pose.tip(node).y).min().orElse(ankle);
    boolean hasToes = ankle - lowest > 0.02 * leg;
    if (ankle > 0.02 * leg && lowest > -0.04 * leg && lowest < (hasToes ? 0.08 : 0.3) * leg) {
      return ankle;
    }
    return hasToes ? Math.max(ankle - lowest + 0.02 * leg, 0.06 * leg) : 0.09 * leg;
  }

  private Sole sole(double ankleHeight) {
    Sole typical = Sole.typical(ankleHeight, bone(HumanoidBone.LEFT_LOWER_LEG).length());
    int foot = body.at(HumanoidBone.LEFT_FOOT);
    double reach = toe(foot).z;
    double ball = body.has(HumanoidBone.LEFT_TOES) ? bone(HumanoidBone.LEFT_FOOT).z : reach;
    return ball > 0.3 * typical.ball()
        ? Sole.flat(ankleHeight, ball, Math.max(reach, 1.5 * ball))
        : typical;
  }

  private void leg(int side) {
    HumanoidBone thigh = HumanoidBone.LEFT_UPPER_LEG.on(side);
    HumanoidBone foot = HumanoidBone.LEFT_FOOT.on(side);
    Quaterniond flat = new Quaterniond(pose.rotations[body.at(foot)]);
    Vector3d splay = pose.between(body.at(thigh), body.at(foot)).mul(1, 1, 0).normalize();
    // Feet stay flat as they stood, but skeletons from mocap splay their legs feet and all.
    if (Math.abs(splay.x) > POSED) {
      flat.premul(new Quaterniond().rotationTo(splay, DOWN));
    }
    straighten(thigh, DOWN, AHEAD.negate(new Vector3d()));
    turn(foot, flat.mul(pose.rotations[body.at(foot)].conjugate(new Quaterniond())));
    // A foot that points outwards is turned back at the hip if the thigh's axes went with it.
    Vector3d toe = toe(body.at(foot));
    if (toe.z > 0.1 * bone(foot.above()).length()) {
      Vector3d heading = toe.mul(1, 0, 1, new Vector3d()).normalize();
      boolean fromHip = squareness(thigh, heading) > squareness(thigh, AHEAD);
      roll(fromHip ? thigh : foot, DOWN, toe, AHEAD);
    }
  }

  /** The cosine between a unit direction and the nearest of a bone's own axes. */
  private double squareness(HumanoidBone role, Vector3dc direction) {
    Vector3d own = pose.rotations[body.at(role)].transformInverseUnit(direction, new Vector3d());
    return Math.abs(own.get(own.maxComponent()));
  }

  private void arm(int side) {
    HumanoidBone upper = HumanoidBone.LEFT_UPPER_ARM.on(side);
    HumanoidBone hand = HumanoidBone.LEFT_HAND.on(side);
    Vector3d outwards = new Vector3d(side == HumanoidBone.LEFT ? 1 : -1, 0, 0);
    boolean posed =
        pose.between(body.at(upper), body.at(hand)).normalize().distance(outwards) > POSED;
    straighten(upper, outwards, AHEAD);
    int middle = knuckle(hand, "mid");
    int index = knuckle(hand, "index");
    int little = Math.max(knuckle(hand, "little"), knuckle(hand, "pinky"));
    // A hand that its maker put in a T-pose is better left as it is.
    if (posed && middle >= 0) {
      turn(hand, new Quaterniond().rotationTo(pose.between(body.at(hand), middle), outwards));
    }
    if (posed && index >= 0 && little >= 0) {
      roll(hand.above(), outwards, pose.between(little, index), AHEAD);
    }
  }

  /** Lays a limb's two bones along an axis, with its hinge set to bend towards {@code bend}. */
  private void straighten(HumanoidBone upper, Vector3dc axis, Vector3dc bend) {
    turn(upper, new Quaterniond().rotationTo(bone(upper), axis));
    Vector3d lower = bone(upper.below()).normalize();
    if (lower.cross(axis, new Vector3d()).length() > CLEAR_BEND && lower.dot(bend) > 0) {
      roll(upper, axis, lower, bend);
    }
    turn(upper.below(), new Quaterniond().rotationTo(bone(upper.below()), axis));
  }

  /** Turns a bone about an axis until {@code from}, seen along it, points like {@code to}. */
  private void roll(HumanoidBone role, Vector3dc axis, Vector3dc from, Vector3dc to) {
    double half = StrictMath.atan2(from.cross(to, new Vector3d()).dot(axis), from.dot(to)) / 2;
    Vector3d part = axis.mul(StrictMath.sin(half), new Vector3d());
    turn(role, new Quaterniond(part.x, part.y, part.z, StrictMath.cos(half)));
  }

  private void turn(HumanoidBone role, Quaterniond turn) {
    pose.turn(body.tree().subtree(body.at(role)), turn.normalize());
  }

  /** The first joint of a finger that is clear of the wrist, or -1. */
  private int knuckle(HumanoidBone hand, String finger) {
    int wrist = body.at(hand);
    double clear = 0.2 * bone(hand.above()).length();
    return body.tree().subtree(wrist).stream()
        .filter(
            node -> names.get(node).word().contains(finger) && pose.distance(node, wrist) > clear)
        .findFirst()
        .orElse(-1);
  }

  /** From the ankle to the point of the foot that is farthest ahead. */
  private Vector3d toe(int foot) {
    Vector3d farthest = new Vector3d();
    for (int node : pose.joints(foot)) {
      Vector3d reach = pose.tip(node).sub(pose.positions[foot]);
      farthest = reach.z > farthest.z ? reach : farthest;
    }
    return farthest;
  }

  private Vector3d bone(HumanoidBone role) {
    return pose.between(body.at(role), body.at(role.below()));
  }

  private Vector3d middle(HumanoidBone role) {
    return pose.middle(body.at(role), body.at(role.mirrored()));
  }
}
