package org.bonestream.train;

import org.bonestream.math.Quaternions;
import org.bonestream.solve.inertial.BodyCoding;
import org.bonestream.solve.inertial.Soles;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** Labels motion at 60 fps with its travel and its contact with the floor, by rule. */
final class ContactLabels {
  /** In m/s: a label is half true at this speed. */
  private static final double SOLE_AT_REST = 0.55;

  private static final double ANKLE_AT_REST = 0.3;

  /** A foot this far above the body's lowest point is in the air, however still it is held. */
  private static final double LIFTED_METRES = 0.09;

  private final Soles[] bodies;

  /** Under each frame. Some trials climb steps, so it is taken from the latest footfall. */
  private final double[] floors;

  ContactLabels(Soles[] bodies) {
    this.bodies = bodies;
    floors = new double[bodies.length];
    double floor = 0;
    for (int frame = 0; frame < bodies.length; frame++) {
      boolean borne = Math.max(down(frame, 0), down(frame, 1)) > 0.5;
      // Both feet are briefly still at the top of a jump.
      if (borne && (fall(frame) > -4 || frame == 0)) {
        floor = bodies[frame].lowest();
      }
      floors[frame] = floor;
    }
  }

  /** Fills in all but the rotations of a {@link BodyCoding}; contacts are probabilities. */
  void label(int frame, Quaterniond pelvisSensor, float[] code) {
    Vector3d velocity = bodies[after(frame)].joint(0).sub(bodies[before(frame)].joint(0));
    Quaternions.heading(pelvisSensor).transformInverseUnit(velocity.mul(perSecond(frame)));
    for (int axis = 0; axis < 3; axis++) {
      code[BodyCoding.VELOCITY + axis] = (float) velocity.get(axis);
    }
    double clearance = Math.max(0, bodies[frame].lowest() - floors[frame]);
    code[BodyCoding.CLEARANCE] = (float) clearance;
    for (int foot = 0; foot < 2; foot++) {
      double down = down(frame, foot) * below(clearance, LIFTED_METRES);
      // A heel may rise and fall while the foot stays over its spot.
      Vector3d step = bodies[after(frame)].ankle(foot).sub(bodies[before(frame)].ankle(foot));
      double moved = step.mul(1, 0, 1).length();
      code[BodyCoding.DOWN + foot] = (float) down;
      code[BodyCoding.PLANTED + foot] =
          (float) (down * below(moved * perSecond(frame), ANKLE_AT_REST));
    }
  }

  private double down(int frame, int foot) {
    Soles from = bodies[before(frame)];
    Soles to = bodies[after(frame)];
    double moved =
        Math.min(from.heel(foot).distance(to.heel(foot)), from.ball(foot).distance(to.ball(foot)));
    return below(moved * perSecond(frame), SOLE_AT_REST)
        * below(bodies[frame].height(foot) - bodies[frame].lowest(), LIFTED_METRES);
  }

  /** The hips' upward acceleration, in m/s². */
  private double fall(int frame) {
    double rate = 2 * perSecond(frame);
    double sag = bodies[before(frame)].joint(0).y + bodies[after(frame)].joint(0).y;
    return (sag - 2 * bodies[frame].joint(0).y) * rate * rate;
  }

  /** 1 up to two thirds of the limit, falling to 0 at four thirds. */
  private static double below(double value, double limit) {
    return Math.max(0, Math.min(1, 2 - 1.5 * value / limit));
  }

  private int before(int frame) {
    return Math.max(0, frame - 2);
  }

  private int after(int frame) {
    return Math.min(bodies.length - 1, frame + 2);
  }

  private double perSecond(int frame) {
    return (double) MotionLibrary.FRAMES_PER_SECOND / Math.max(1, after(frame) - before(frame));
  }
}
