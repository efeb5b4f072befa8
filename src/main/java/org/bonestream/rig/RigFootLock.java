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
 * Keeps one foot of a rig from sliding. On hips and legs of other proportions than the performer's,
 * copied rotations alone would make it slide.
 *
 * <p>The ankle's IK target moves by the performer's ankle displacement, scaled by leg length. It
 * thereby drifts from where the copied rotations put the ankle, and that drift is corrected only
 * while the ankle moves. A still foot stays still, and no contact has to be detected. This is our
 * own heuristic. Positions are in model space and metres.
 */
final class RigFootLock implements Stateful {
  /** No drift is corrected while the performer's ankle is slower than this. */
  private static final double STILL_METERS_PER_SECOND = 0.15;

  /** The metres of drift that are corrected for each metre that the ankle moves. */
  private static final double CORRECTION_PER_METER = 0.9;

  /** The limit of the horizontal drift. Any excess is corrected at once. */
  private static final double MAX_DRIFT_LEG_LENGTHS = 0.5;

  /** Up to this height, a sole has a contact weight of 1. */
  private static final double GROUNDED_METERS = 0.05;

  /** From this height on, a sole has a contact weight of 0. */
  private static final double AIRBORNE_METERS = 0.3;

  /**
   * The fraction of its remaining reach by which IK may extend a leg. It is below 1 so that a knee
   * never snaps straight.
   */
  private static final double MAX_EXTENSION_FRACTION = 0.8;

  /**
   * The performer's foot in one frame.
   *
   * @param clearance the height of the sole's lowest point above the floor, in metres
   * @param rise the ankle's height above that of a foot that is flat on the floor, in metres
   * @param scale the rig's leg length divided by the performer's
   * @param seconds the time since the previous frame
   */
  record SourceFoot(Vector3d ankle, double clearance, double rise, double scale, double seconds) {}

  private final Rig rig;
  private final int hip;
  private final int knee;
  private final int ankle;
  private final Vector3d lastSourceAnkle = new Vector3d();
  private final Vector3d target = new Vector3d();
  private boolean started;
  private double contactWeight;

  RigFootLock(Rig rig, int side) {
    this.rig = rig;
    hip = rig.humanoid.node(HumanoidBone.LEFT_UPPER_LEG.onSide(side));
    knee = rig.humanoid.node(HumanoidBone.LEFT_LOWER_LEG.onSide(side));
    ankle = rig.humanoid.node(HumanoidBone.LEFT_FOOT.onSide(side));
  }

  double legLength() {
    return rig.tPose.distance(hip, knee) + rig.tPose.distance(knee, ankle);
  }

  /** Returns a weight that falls smoothly from 1 on the floor to 0 well above it. */
  double contactWeight() {
    return contactWeight;
  }

  /** Advances the ankle's IK target by one frame. It may also level the foot in {@code pose}. */
  void updateTarget(RigPose pose, SourceFoot source) {
    Vector3d unlocked = pose.positions[ankle];
    double liftFraction =
        Math.max(
            0,
            Math.min(
                1, (source.clearance - GROUNDED_METERS) / (AIRBORNE_METERS - GROUNDED_METERS)));
    contactWeight = 1 - liftFraction * liftFraction * (3 - 2 * liftFraction);
    if (!started) {
      target.set(unlocked);
      lastSourceAnkle.set(source.ankle);
      started = true;
    }
    Vector3d displacement = source.ankle.sub(lastSourceAnkle, new Vector3d());
    lastSourceAnkle.set(source.ankle);
    Vector3d drift =
        unlocked.sub(target.fma(source.scale, displacement), new Vector3d()).mul(1, 0, 1);
    double maxCorrection =
        CORRECTION_PER_METER
            * Math.max(0, displacement.length() - STILL_METERS_PER_SECOND * source.seconds);
    double driftLength = drift.length();
    double correction =
        Math.max(source.scale * maxCorrection, driftLength - MAX_DRIFT_LEG_LENGTHS * legLength());
    target.fma(driftLength > correction ? correction / driftLength : 1, drift);
    target.y =
        unlocked.y
            + contactWeight * (fitAnkleHeight(pose.deltaRotations[ankle], source) - unlocked.y);
  }

  /** Returns the vector from the ankle to its target. */
  Vector3d residual(RigPose pose) {
    return target.sub(pose.positions[ankle], new Vector3d());
  }

  /**
   * Returns the ankle height at which the sole clears the floor as the performer's does. A long
   * foot raises its heel no higher than the performer does; {@code foot} is tilted less instead, in
   * place.
   */
  private double fitAnkleHeight(Quaterniond foot, SourceFoot source) {
    double drop = rig.sole.lowestPointDepth(foot);
    double height =
        Math.min(
            source.scale * Math.max(0, source.clearance) + drop,
            source.scale * Math.max(0, source.rise) + rig.sole.depth());
    Quaterniond leveled = Sole.leveled(foot);
    double gain = drop - rig.sole.lowestPointDepth(leveled);
    if (drop > height && gain > 0) {
      foot.set(Quaternions.nlerp(foot, leveled, Math.min(1, (drop - height) / gain)));
    }
    return Math.max(height, rig.sole.lowestPointDepth(foot));
  }

  /**
   * Returns the weight of this leg's vertical residual. It grows as the knee straightens, because
   * there a millimetre of reach costs degrees of knee angle.
   */
  double stiffness(RigPose pose) {
    double extension = pose.positions[hip].distance(pose.positions[ankle]) / legLength();
    return 1 / (1.005 - extension * extension);
  }

  /** Adjusts {@code hipsShift} in place, so that a planted foot's target is within reach. */
  void pullHipsWithinReach(RigPose pose, Vector3d hipsShift) {
    Vector3d hipToTarget = target.sub(pose.positions[hip], new Vector3d()).sub(hipsShift);
    double excess = hipToTarget.length() - maxReach(pose);
    if (excess > 0) {
      hipsShift.fma(contactWeight * excess, hipToTarget.normalize());
    }
  }

  /** Solves two-bone IK so that the ankle is on its target once the hips are shifted. */
  void solveLeg(RigPose pose, Vector3d hipsShift) {
    Vector3d hipToTarget = target.sub(pose.positions[hip], new Vector3d()).sub(hipsShift);
    // A lifted foot goes up and down with the hips.
    hipToTarget.y += (1 - contactWeight) * hipsShift.y;
    if (hipToTarget.length() > maxReach(pose)) {
      hipToTarget.normalize(maxReach(pose));
    }
    Vector3d thigh = pose.positions[knee].sub(pose.positions[hip], new Vector3d());
    Vector3d shin = pose.positions[ankle].sub(pose.positions[knee], new Vector3d());
    Quaterniond thighRotation = pose.deltaRotations[hip];
    // A bent knee stays in its present plane. A straight one bends about the thigh's X axis.
    Vector3d hinge =
        thighRotation.transformUnit(new Vector3d(0.01 * thigh.length() * shin.length(), 0, 0));
    if (hinge.add(thigh.cross(shin, new Vector3d())).normalize().isFinite()) {
      TwoBoneIk.reach(thigh, shin, hinge, hipToTarget, thighRotation, pose.deltaRotations[knee]);
    }
  }

  /** The toes' rotation from the T-pose, bent to stay above the floor. */
  Quaterniond toeRotation(RigPose pose) {
    double lift = rig.sole.toeBendRadians(pose.deltaRotations[ankle], target.y);
    return new Quaterniond(-lift / 2, 0, 0, 1).normalize().premul(pose.deltaRotations[ankle]);
  }

  private double maxReach(RigPose pose) {
    double current = pose.positions[hip].distance(pose.positions[ankle]);
    return current + MAX_EXTENSION_FRACTION * (legLength() - current);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    started = io.flag(started);
    for (Vector3d vector : new Vector3d[] {lastSourceAnkle, target}) {
      vector.set(io.number(vector.x), io.number(vector.y), io.number(vector.z));
    }
  }
}
