package org.bonestream.rig;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Quaternions;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.skeleton.TwoBoneIk;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Plants one of a rig's feet. With other hips and legs than the performer's, copied rotations would
 * make it slide. So it goes step for step as the performer's ankle does, and makes up what that has
 * cost only while it moves: a still foot stays still, and no contact has to be detected.
 */
final class RigFootLock implements Stateful {
  /** An ankle slower than this, in metres a second, makes up nothing. */
  private static final double STILL_SPEED = 0.15;

  /** How much is made up for each metre that the ankle moves. */
  private static final double CATCH_UP = 0.9;

  /** A foot is never farther than this many leg lengths from where the rotations put it. */
  private static final double LEASH = 0.5;

  /** A sole counts as on the floor up to the first height in metres, and not from the second. */
  private static final double LOW = 0.05;

  private static final double HIGH = 0.3;

  /** The most of its remaining reach that a leg gives up, so that a knee never snaps straight. */
  private static final double MOST_SLACK = 0.8;

  /**
   * The performer's foot in one frame.
   *
   * @param clearance of the sole over the floor, in metres
   * @param rise of the ankle over its height in a flat foot, in metres
   * @param scale the rig's leg length over the performer's
   */
  record FootStep(Vector3d ankle, double clearance, double rise, double scale, double seconds) {}

  private final Rig rig;
  private final int hip;
  private final int knee;
  private final int ankle;
  private final Vector3d lastSource = new Vector3d();
  private final Vector3d target = new Vector3d();
  private boolean started;
  private double grounded;

  RigFootLock(Rig rig, int side) {
    this.rig = rig;
    hip = rig.body.at(HumanoidBone.LEFT_UPPER_LEG.on(side));
    knee = rig.body.at(HumanoidBone.LEFT_LOWER_LEG.on(side));
    ankle = rig.body.at(HumanoidBone.LEFT_FOOT.on(side));
  }

  double length() {
    return rig.tPose.distance(hip, knee) + rig.tPose.distance(knee, ankle);
  }

  /** From 1 on the floor to 0 well above it. */
  double grounded() {
    return grounded;
  }

  /** Chooses where the ankle goes. */
  void aim(RigPose pose, FootStep step) {
    Vector3d free = pose.positions[ankle];
    double lifted = Math.max(0, Math.min(1, (step.clearance - LOW) / (HIGH - LOW)));
    grounded = 1 - lifted * lifted * (3 - 2 * lifted);
    if (!started) {
      target.set(free);
      lastSource.set(step.ankle);
      started = true;
    }
    Vector3d moved = step.ankle.sub(lastSource, new Vector3d());
    lastSource.set(step.ankle);
    Vector3d behind = free.sub(target.fma(step.scale, moved), new Vector3d()).mul(1, 0, 1);
    double allowed = CATCH_UP * Math.max(0, moved.length() - STILL_SPEED * step.seconds);
    double gap = behind.length();
    double madeUp = Math.max(step.scale * allowed, gap - LEASH * length());
    target.fma(gap > madeUp ? madeUp / gap : 1, behind);
    target.y = free.y + grounded * (height(pose.turns[ankle], step) - free.y);
  }

  /** From where the ankle is to where it should be. */
  Vector3d needed(RigPose pose) {
    return target.sub(pose.positions[ankle], new Vector3d());
  }

  /**
   * The ankle's height for a sole that is as far off the floor as the performer's. A long foot
   * raises its heel no higher than the performer does, and is tipped less instead.
   */
  private double height(Quaterniond foot, FootStep step) {
    double drop = rig.sole.drop(foot);
    double height =
        Math.min(
            step.scale * Math.max(0, step.clearance) + drop,
            step.scale * Math.max(0, step.rise) + rig.sole.depth());
    Quaterniond flatter = Sole.flatter(foot);
    double gain = drop - rig.sole.drop(flatter);
    if (drop > height && gain > 0) {
      foot.set(Quaternions.nlerp(foot, flatter, Math.min(1, (drop - height) / gain)));
    }
    return Math.max(height, rig.sole.drop(foot));
  }

  /** How much the leg resists a change of reach: near a straight knee, a millimetre is degrees. */
  double stiffness(RigPose pose) {
    double stretch = pose.positions[hip].distance(pose.positions[ankle]) / length();
    return 1 / (1.005 - stretch * stretch);
  }

  /** Moves {@code shift}, which the hips are to get, until a grounded foot is within reach. */
  void pull(RigPose pose, Vector3d shift) {
    Vector3d wanted = target.sub(pose.positions[hip], new Vector3d()).sub(shift);
    double excess = wanted.length() - reach(pose);
    if (excess > 0) {
      shift.fma(grounded * excess, wanted.normalize());
    }
  }

  /** Bends the leg so that the ankle is on its target once the hips are shifted. */
  void bend(RigPose pose, Vector3d shift) {
    Vector3d wanted = target.sub(pose.positions[hip], new Vector3d()).sub(shift);
    // A lifted foot goes up and down with the hips.
    wanted.y += (1 - grounded) * shift.y;
    if (wanted.length() > reach(pose)) {
      wanted.normalize(reach(pose));
    }
    Vector3d thigh = pose.positions[knee].sub(pose.positions[hip], new Vector3d());
    Vector3d shin = pose.positions[ankle].sub(pose.positions[knee], new Vector3d());
    Quaterniond upper = pose.turns[hip];
    // The knee bends on in the plane that it is in; a straight one bends about its own X.
    Vector3d hinge = upper.transformUnit(new Vector3d(0.01 * thigh.length() * shin.length(), 0, 0));
    if (hinge.add(thigh.cross(shin, new Vector3d())).normalize().isFinite()) {
      TwoBoneIk.reach(thigh, shin, hinge, wanted, upper, pose.turns[knee]);
    }
  }

  /** The toes' rotation from the T-pose, bent to stay above the floor. */
  Quaterniond toes(RigPose pose) {
    double lift = rig.sole.toeLift(pose.turns[ankle], target.y);
    return new Quaterniond(-lift / 2, 0, 0, 1).normalize().premul(pose.turns[ankle]);
  }

  private double reach(RigPose pose) {
    double now = pose.positions[hip].distance(pose.positions[ankle]);
    return now + MOST_SLACK * (length() - now);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    started = io.flag(started);
    for (Vector3d vector : new Vector3d[] {lastSource, target}) {
      vector.set(io.number(vector.x), io.number(vector.y), io.number(vector.z));
    }
  }
}
