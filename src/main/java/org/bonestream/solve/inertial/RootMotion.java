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
import org.bonestream.solve.floor.RootMotionSource;
import org.bonestream.solve.floor.UngroundedPose;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Turns estimates into poses on a path that starts at x = z = 0. A foot that is surely planted
 * gives the travel, and the network's velocity does otherwise. A foot is locked far sooner than it
 * is trusted so: a needless lock hardly shows, but counting on a rolling foot shortens each stride.
 */
final class RootMotion implements Stateful {
  /** The hips' height follows their velocity at first, and the legs' reach after this long. */
  private static final double HEIGHT_SECONDS = 0.08;

  /** The log odds of being planted from which a foot is locked, and starts to give the travel. */
  private static final double LOCKED = -2;

  private static final double LIKELY = 1;

  /** From here on the foot gives all of it. */
  private static final double SURE = 4;

  /** How much the network counts for beside the floor's own signs of contact. */
  private static final double SAY = 4;

  private final Vector3d root = new Vector3d();
  private final Vector3d velocity = new Vector3d();

  /** From the root, in the latest pose. */
  private final Vector3d[] ankles = Vectors.array(2);

  private double seconds = -1;

  UngroundedPose follow(InertialEstimate estimate) {
    Quaterniond[] world = BodyCoding.decode(estimate.code(), estimate.sensors());
    move(estimate, new Soles(new Vector3d(), world));
    Pose pose =
        new Pose(
            estimate.timestampUs(),
            new float[] {(float) root.x, (float) root.y, (float) root.z},
            Pose.localRotations(world),
            estimate.confidence(),
            0,
            List.of(new ImuFeatures(estimate.sample().features())));
    return new UngroundedPose(
        pose,
        RootMotionSource.PLACED,
        SAY * (estimate.planted(0) - LOCKED),
        SAY * (estimate.planted(1) - LOCKED));
  }

  private void move(InertialEstimate estimate, Soles body) {
    float[] code = estimate.code();
    double height = Math.max(0, code[BodyCoding.CLEARANCE]) - body.lowest();
    Vector3d now = BodyCoding.vector(code, BodyCoding.VELOCITY);
    Quaternions.heading(estimate.sensors()[Sensor.ROOT]).transformUnit(now);
    if (seconds < 0) {
      root.y = height;
    } else {
      double step = estimate.sample().seconds() - seconds;
      root.add(overruledByFeet(velocity.add(now).mul(step / 2), estimate, body));
      root.y += Ramps.share(step, HEIGHT_SECONDS) * (height - root.y);
    }
    velocity.set(now);
    seconds = estimate.sample().seconds();
    ankles[0].set(body.ankle(0));
    ankles[1].set(body.ankle(1));
  }

  /** Changes the level part of the root's step in place. */
  private Vector3d overruledByFeet(Vector3d step, InertialEstimate estimate, Soles body) {
    Vector3d byFeet = new Vector3d();
    double total = 0;
    double surest = 0;
    for (int foot = 0; foot < 2; foot++) {
      double weight = Ramps.ramp(estimate.planted(foot), LIKELY, SURE);
      byFeet.fma(weight, ankles[foot]).fma(-weight, body.ankle(foot));
      total += weight;
      surest = Math.max(surest, weight);
    }
    if (total == 0) {
      return step;
    }
    byFeet.div(total).y = step.y;
    return step.lerp(byFeet, surest);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, root, velocity, ankles[0], ankles[1]);
    seconds = io.number(seconds);
  }
}
