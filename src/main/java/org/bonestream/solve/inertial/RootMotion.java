package org.bonestream.solve.inertial;

import java.io.IOException;
import java.util.List;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Quaternions;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.PosePart.ImuFeatures;
import org.bonestream.solve.floor.ContactEvidence;
import org.bonestream.solve.floor.UngroundedPose;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Turns estimates into poses on a path that starts at x = z = 0. A foot that is surely planted
 * gives the root motion, and otherwise the network's velocity does, as in TransPose (Yi, Zhou and
 * Xu, 2021).
 *
 * <p>A foot is locked at far lower odds than it is used for root motion. A needless lock hardly
 * shows, but odometry from a rolling foot shortens each stride.
 */
final class RootMotion implements Stateful {
  /**
   * The time constant with which the hips' height moves from the integrated velocity to what the
   * legs imply.
   */
  private static final double HEIGHT_SECONDS = 0.08;

  /** The log odds of contact from which a foot is locked. */
  private static final double LOCK_LOG_ODDS = -2;

  /** The log odds of contact from which a foot starts to give the root motion. */
  private static final double ODOMETRY_START_LOG_ODDS = 1;

  /** The log odds of contact from which a foot gives all of the root motion. */
  private static final double ODOMETRY_FULL_LOG_ODDS = 4;

  /** The weight of the network's log odds, relative to the floor's own evidence of contact. */
  private static final double NETWORK_CONTACT_WEIGHT = 4;

  private final Vector3d root = new Vector3d();
  private final Vector3d velocity = new Vector3d();

  /** The ankles relative to the root, in the latest pose. */
  private final Vector3d[] ankles = Vectors.array(2);

  /** The time of the last pose on the solver's clock, or -1 before the first. */
  private double previousSeconds = -1;

  UngroundedPose update(InertialEstimate estimate) {
    Quaterniond[] world = InertialOutputs.decode(estimate.outputs(), estimate.sensors());
    moveRoot(estimate, new ContactPoints(new Vector3d(), world));
    Pose pose =
        new Pose(
            estimate.timestampUs(),
            new float[] {(float) root.x, (float) root.y, (float) root.z},
            Pose.localRotations(world),
            estimate.confidence(),
            0,
            List.of(new ImuFeatures(estimate.frame().features())));
    return new UngroundedPose(
        pose,
        true,
        ContactEvidence.ofFeet(
            NETWORK_CONTACT_WEIGHT * (estimate.contactLogOdds(0) - LOCK_LOG_ODDS),
            NETWORK_CONTACT_WEIGHT * (estimate.contactLogOdds(1) - LOCK_LOG_ODDS)));
  }

  private void moveRoot(InertialEstimate estimate, ContactPoints body) {
    float[] outputs = estimate.outputs();
    double height = Math.max(0, outputs[InertialOutputs.CLEARANCE]) - body.lowest();
    Vector3d currentVelocity = InertialOutputs.vector(outputs, InertialOutputs.VELOCITY);
    Quaternions.heading(estimate.sensors()[Sensor.ROOT]).transformUnit(currentVelocity);
    if (previousSeconds < 0) {
      root.y = height;
    } else {
      double step = estimate.frame().seconds() - previousSeconds;
      root.add(blendWithOdometry(velocity.add(currentVelocity).mul(step / 2), estimate, body));
      root.y += Ramps.lagFraction(step, HEIGHT_SECONDS) * (height - root.y);
    }
    velocity.set(currentVelocity);
    previousSeconds = estimate.frame().seconds();
    ankles[0].set(body.ankle(0));
    ankles[1].set(body.ankle(1));
  }

  /**
   * Blends the horizontal part of the root's step, in place, towards the step that keeps the
   * planted feet still.
   */
  private Vector3d blendWithOdometry(Vector3d step, InertialEstimate estimate, ContactPoints body) {
    Vector3d odometry = new Vector3d();
    double total = 0;
    double maxWeight = 0;
    for (int foot = 0; foot < 2; foot++) {
      double weight =
          Ramps.ramp(
              estimate.contactLogOdds(foot), ODOMETRY_START_LOG_ODDS, ODOMETRY_FULL_LOG_ODDS);
      odometry.fma(weight, ankles[foot]).fma(-weight, body.ankle(foot));
      total += weight;
      maxWeight = Math.max(maxWeight, weight);
    }
    if (total == 0) {
      return step;
    }
    odometry.div(total).y = step.y;
    return step.lerp(odometry, maxWeight);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, root, velocity, ankles[0], ankles[1]);
    previousSeconds = io.number(previousSeconds);
  }
}
