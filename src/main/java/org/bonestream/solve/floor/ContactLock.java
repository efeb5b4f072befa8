package org.bonestream.solve.floor;

import java.io.IOException;
import java.util.List;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.joml.Vector3d;

/**
 * Removes sliding: finds the correction that holds one joint over its contact point. Each
 * horizontal step of the joint is cancelled in proportion to its lock weight, and with no weight
 * the correction fades. The method is our own heuristic.
 */
final class ContactLock implements Stateful {
  /** A joint that strays farther than this drags its contact point along. */
  private static final double MAX_CORRECTION_METERS = 0.25;

  /** The time constant with which a correction fades in and out. */
  private static final double FADE_SECONDS = 0.1;

  /** The part of a live correction beyond this length decays. */
  private static final double CREEP_THRESHOLD_METERS = 0.04;

  /** The time constant of that decay. */
  private static final double CREEP_SECONDS = 1;

  /** The most that a planted joint is raised or lowered to meet the floor. */
  private static final double MAX_VERTICAL_METERS = 0.03;

  /** A surface this near the floor is not worth a correction. */
  private static final double VERTICAL_TOLERANCE_METERS = 0.02;

  private final int joint;

  /** The uncorrected joint in the last finished frame, in model space. */
  private final Vector3d previousPosition = new Vector3d();

  private final Vector3d correction = new Vector3d();
  private double verticalCorrection;
  private boolean started;

  ContactLock(int joint) {
    this.joint = joint;
  }

  /** Fills in the correction from the past alone, so the joint stays where it landed. */
  void update(GroundedFrame frame) {
    double lockWeight = frame.contacts[joint].lockWeight;
    if (started) {
      correction.fma(-lockWeight, step(frame, previousPosition));
    }
    correction.mul(1 - (1 - lockWeight) * Ramps.lagFraction(frame.stepSeconds, FADE_SECONDS));
    // The contact point came from one noisy frame. If it proves far off, the joint creeps.
    double length = correction.length();
    if (length > CREEP_THRESHOLD_METERS) {
      correction.mul(
          1
              - Ramps.lagFraction(frame.stepSeconds, CREEP_SECONDS)
                  * (1 - CREEP_THRESHOLD_METERS / length));
    }
    finish(frame);
  }

  /**
   * Fills in the corrections of a window's middle part by least squares, with a forward Kalman pass
   * and a backward smoothing pass. The joint stays at its mean position, and swings towards it
   * before it lands.
   */
  void update(List<GroundedFrame> window, int from, int to) {
    if (correction.lengthSquared() == 0
        && window.stream().allMatch(frame -> frame.contacts[joint].lockWeight == 0)) {
      window.subList(from, to).forEach(this::finish);
      return;
    }
    int count = window.size() - from;
    Vector3d[] estimates = Vectors.array(count);
    Vector3d[] canceledSteps = Vectors.array(count);
    double[] variances = new double[count];
    double[] processVariances = new double[count];
    Vector3d last = new Vector3d(previousPosition);
    for (int i = 0; i < count; i++) {
      GroundedFrame frame = window.get(from + i);
      double seconds = Math.max(frame.stepSeconds, 1e-6);
      double lockWeight = frame.contacts[joint].lockWeight;
      if (i > 0 || started) {
        lockWeight =
            i > 0
                ? Math.min(lockWeight, window.get(from + i - 1).contacts[joint].lockWeight)
                : lockWeight;
        canceledSteps[i].set(step(frame, last)).mul(lockWeight);
        processVariances[i] = (1 - lockWeight) * seconds / (FADE_SECONDS * FADE_SECONDS);
      } else {
        processVariances[i] = 1 / seconds;
      }
      double predictedVariance = (i > 0 ? variances[i - 1] : 0) + processVariances[i];
      double shrinkage = 1 / (1 + predictedVariance * seconds);
      estimates[i].set(i > 0 ? estimates[i - 1] : correction).sub(canceledSteps[i]).mul(shrinkage);
      variances[i] = predictedVariance * shrinkage;
      last.set(frame.contacts[joint].position);
    }
    for (int i = count - 2; i >= 0; i--) {
      double gain = variances[i] / (variances[i] + processVariances[i + 1] + 1e-30);
      estimates[i].lerp(estimates[i + 1].add(canceledSteps[i + 1], last), gain);
    }
    for (int i = from; i < to; i++) {
      correction.set(estimates[i - from]);
      finish(window.get(i));
    }
  }

  /**
   * The step from an earlier position. It is horizontal but for the seat, which may rest above the
   * floor.
   */
  private Vector3d step(GroundedFrame frame, Vector3d before) {
    return frame
        .contacts[joint]
        .position
        .sub(before, new Vector3d())
        .mul(1, joint == GroundedFrame.SEAT ? 1 : 0, 1);
  }

  private void finish(GroundedFrame frame) {
    Contact contact = frame.contacts[joint];
    previousPosition.set(contact.position);
    if (correction.lengthSquared() > MAX_CORRECTION_METERS * MAX_CORRECTION_METERS) {
      correction.normalize(MAX_CORRECTION_METERS);
    }
    double gap = -contact.clearance() - correction.y;
    double toFloor =
        contact.planted
            ? Ramps.clamp(gap - Ramps.clamp(gap, VERTICAL_TOLERANCE_METERS), MAX_VERTICAL_METERS)
            : 0;
    verticalCorrection +=
        Ramps.lagFraction(frame.stepSeconds, FADE_SECONDS) * (toFloor - verticalCorrection);
    contact.correction.set(correction).add(0, verticalCorrection, 0);
    started = true;
  }

  void cut() {
    started = false;
    correction.zero();
    verticalCorrection = 0;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, previousPosition, correction);
    verticalCorrection = io.number(verticalCorrection);
    started = io.flag(started);
  }
}
