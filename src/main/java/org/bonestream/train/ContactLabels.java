package org.bonestream.train;

import org.bonestream.math.Quaternions;
import org.bonestream.solve.inertial.ContactPoints;
import org.bonestream.solve.inertial.InertialOutputs;
import org.bonestream.train.motion.MotionLibrary;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Labels motion at 60 fps with its root velocity and its floor contacts, by rules of our own on the
 * feet's speed and height.
 */
final class ContactLabels {
  /** The sole's speed at which the label for being on the floor is 0.5. */
  private static final double SOLE_THRESHOLD_MPS = 0.55;

  /** The ankle's horizontal speed at which the label for being planted is halved. */
  private static final double ANKLE_THRESHOLD_MPS = 0.3;

  /** A foot this far above the body's lowest point is in the air, however still it is held. */
  private static final double LIFTED_METERS = 0.09;

  private final ContactPoints[] bodies;

  /**
   * The floor's height in each frame. Some trials climb steps, so it is taken from the latest
   * contact.
   */
  private final double[] floors;

  ContactLabels(ContactPoints[] bodies) {
    this.bodies = bodies;
    floors = new double[bodies.length];
    double floor = 0;
    for (int frame = 0; frame < bodies.length; frame++) {
      boolean supported = Math.max(downProbability(frame, 0), downProbability(frame, 1)) > 0.5;
      // Both feet are briefly still at the top of a jump.
      if (supported && (verticalAcceleration(frame) > -4 || frame == 0)) {
        floor = bodies[frame].lowest();
      }
      floors[frame] = floor;
    }
  }

  /**
   * Fills in all of the {@link InertialOutputs} but the rotations and bends. Contacts are
   * probabilities.
   */
  void label(int frame, Quaterniond pelvisSensor, float[] target) {
    Vector3d velocity = bodies[after(frame)].joint(0).sub(bodies[before(frame)].joint(0));
    Quaternions.heading(pelvisSensor).transformInverseUnit(velocity.mul(perSecond(frame)));
    for (int axis = 0; axis < 3; axis++) {
      target[InertialOutputs.VELOCITY + axis] = (float) velocity.get(axis);
    }
    double clearance = Math.max(0, bodies[frame].lowest() - floors[frame]);
    target[InertialOutputs.CLEARANCE] = (float) clearance;
    for (int foot = 0; foot < 2; foot++) {
      double down = downProbability(frame, foot) * softBelow(clearance, LIFTED_METERS);
      // A heel may rise and fall while the foot stays over its spot.
      Vector3d step = bodies[after(frame)].ankle(foot).sub(bodies[before(frame)].ankle(foot));
      double moved = step.mul(1, 0, 1).length();
      target[InertialOutputs.DOWN + foot] = (float) down;
      target[InertialOutputs.PLANTED + foot] =
          (float) (down * softBelow(moved * perSecond(frame), ANKLE_THRESHOLD_MPS));
    }
  }

  private double downProbability(int frame, int foot) {
    ContactPoints from = bodies[before(frame)];
    ContactPoints to = bodies[after(frame)];
    double moved =
        Math.min(from.heel(foot).distance(to.heel(foot)), from.ball(foot).distance(to.ball(foot)));
    return softBelow(moved * perSecond(frame), SOLE_THRESHOLD_MPS)
        * softBelow(bodies[frame].height(foot) - bodies[frame].lowest(), LIFTED_METERS);
  }

  /** The hips' upward acceleration, in m/s². */
  private double verticalAcceleration(int frame) {
    double rate = 2 * perSecond(frame);
    double neighborSum = bodies[before(frame)].joint(0).y + bodies[after(frame)].joint(0).y;
    return (neighborSum - 2 * bodies[frame].joint(0).y) * rate * rate;
  }

  /** 1 up to two thirds of the limit, falling to 0 at four thirds. */
  private static double softBelow(double value, double limit) {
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
