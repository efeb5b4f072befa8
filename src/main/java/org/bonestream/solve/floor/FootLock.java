package org.bonestream.solve.floor;

import java.io.IOException;
import java.util.List;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.joml.Vector3d;

/**
 * Finds the correction that holds one ankle over its spot. The firmer the foot's grip, the more of
 * each step of the ankle is taken back; with no grip the correction fades.
 */
final class FootLock implements Stateful {
  /** A foot that strays farther than this many metres drags its spot along. */
  private static final double LEASH = 0.25;

  /** How long a correction takes to come and go, in seconds. */
  private static final double FADE_SECONDS = 0.1;

  /** A live correction beyond this many metres wears off over the given seconds. */
  private static final double EASY = 0.04;

  private static final double CREEP_SECONDS = 1;

  /** The most that a planted foot is raised or lowered to meet the floor, in metres. */
  private static final double STEP = 0.08;

  /** A sole this near the floor, in metres, is not worth a change in the knee. */
  private static final double NEAR = 0.02;

  private final int side;
  private final Vector3d ankle = new Vector3d();
  private final Vector3d correction = new Vector3d();
  private double rise;
  private boolean started;

  FootLock(int side) {
    this.side = side;
  }

  /** Fills in the leg's correction from the past alone: the foot stands where it came down. */
  void follow(GroundedFrame stance) {
    double grip = stance.legs[side].grip;
    if (started) {
      correction.fma(-grip, stepTo(stance, ankle));
    }
    correction.mul(1 - (1 - grip) * Ramps.share(stance.seconds, FADE_SECONDS));
    // The first guess at the spot was one frame's. If it proves far off, the foot creeps.
    double strain = correction.length();
    if (strain > EASY) {
      correction.mul(1 - Ramps.share(stance.seconds, CREEP_SECONDS) * (1 - EASY / strain));
    }
    finish(stance);
  }

  /**
   * Fills in the corrections of a window's middle part by least squares, as a Kalman smoother: the
   * foot stands at its mean place, and swings towards it before it comes down.
   */
  void follow(List<GroundedFrame> window, int from, int to) {
    int count = window.size() - from;
    Vector3d[] best = Vectors.array(count);
    Vector3d[] takenBack = Vectors.array(count);
    double[] variances = new double[count];
    double[] slacks = new double[count];
    Vector3d last = new Vector3d(ankle);
    for (int i = 0; i < count; i++) {
      GroundedFrame stance = window.get(from + i);
      double seconds = Math.max(stance.seconds, 1e-6);
      double grip = stance.legs[side].grip;
      if (i > 0 || started) {
        grip = i > 0 ? Math.min(grip, window.get(from + i - 1).legs[side].grip) : grip;
        takenBack[i].set(stepTo(stance, last)).mul(grip);
        slacks[i] = (1 - grip) * seconds / (FADE_SECONDS * FADE_SECONDS);
      } else {
        slacks[i] = 1 / seconds;
      }
      double doubt = (i > 0 ? variances[i - 1] : 0) + slacks[i];
      double kept = 1 / (1 + doubt * seconds);
      best[i].set(i > 0 ? best[i - 1] : correction).sub(takenBack[i]).mul(kept);
      variances[i] = doubt * kept;
      stance.placed.add(stance.legs[side].ankle, last);
    }
    for (int i = count - 2; i >= 0; i--) {
      double gain = variances[i] / (variances[i] + slacks[i + 1] + 1e-30);
      best[i].lerp(best[i + 1].add(takenBack[i + 1], last), gain);
    }
    for (int i = from; i < to; i++) {
      correction.set(best[i - from]);
      finish(window.get(i));
    }
  }

  /** The ankle's step over the floor. */
  private Vector3d stepTo(GroundedFrame stance, Vector3d before) {
    return stance.placed.add(stance.legs[side].ankle, new Vector3d()).sub(before).mul(1, 0, 1);
  }

  private void finish(GroundedFrame stance) {
    Leg leg = stance.legs[side];
    stance.placed.add(leg.ankle, ankle);
    if (correction.lengthSquared() > LEASH * LEASH) {
      correction.normalize(LEASH);
    }
    double gap = leg.soleDepth - ankle.y;
    double toFloor = leg.planted ? Ramps.within(gap - Ramps.within(gap, NEAR), STEP) : 0;
    rise += Ramps.share(stance.seconds, FADE_SECONDS) * (toFloor - rise);
    leg.correction.set(correction.x, rise, correction.z);
    started = true;
  }

  void cut() {
    started = false;
    correction.zero();
    rise = 0;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, ankle, correction);
    rise = io.number(rise);
    started = io.flag(started);
  }
}
