package org.bonestream.solve.inertial;

import java.io.IOException;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;
import org.bonestream.filter.Ease;
import org.bonestream.filter.Vectors;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.floor.Travel;
import org.bonestream.solve.floor.Unplaced;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** Turns estimates into poses, and adds their velocities up to a path that starts at x = z = 0. */
final class Walker implements Stateful {
  /** The hips' height follows their velocity at first, and the legs' reach after this long. */
  private static final double HEIGHT_SECONDS = 0.08;

  private final Vector3d root = new Vector3d();
  private final Vector3d velocity = new Vector3d();
  private double seconds = -1;

  Unplaced follow(Estimate estimate) {
    float[] code = estimate.code();
    Quaterniond[] world = BodyCoding.decode(code, estimate.sensors());
    double height =
        Math.max(0, code[BodyCoding.CLEARANCE]) - new Soles(new Vector3d(), world).lowest();
    Vector3d now = BodyCoding.vector(code, BodyCoding.VELOCITY);
    Turns.heading(estimate.sensors()[Sensor.ROOT]).transformUnit(now);
    Sample sample = estimate.sample();
    if (seconds < 0) {
      root.y = height;
    } else {
      double step = sample.seconds() - seconds;
      root.fma(step / 2, velocity.add(now));
      root.y += Ease.share(step, HEIGHT_SECONDS) * (height - root.y);
    }
    velocity.set(now);
    seconds = sample.seconds();
    Pose pose =
        new Pose(
            sample.timestampUs(),
            new float[] {(float) root.x, (float) root.y, (float) root.z},
            Pose.localRotations(world),
            estimate.confidence(),
            0,
            sample.features());
    return new Unplaced(
        pose,
        Travel.DRIFTING,
        4 * (code[BodyCoding.PLANTED] + 2),
        4 * (code[BodyCoding.PLANTED + 1] + 2));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, root, velocity);
    seconds = io.number(seconds);
  }
}
