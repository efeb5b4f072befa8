package org.bonestream.filter;

import org.bonestream.math.Ramps;
import org.joml.Vector3d;

/** The place and velocity of a vector, whose three parts share one covariance. */
final class KalmanFilter {
  /** The variance of a velocity that has not been seen yet, in units of the noise per second. */
  private static final double UNKNOWN_SPEED = 50 * 50;

  final Vector3d place = new Vector3d();
  final Vector3d velocity = new Vector3d();
  double placeVariance;
  double covariance;
  double velocityVariance;

  /** In the last step, the share of the velocity that was kept, and the seconds it acted for. */
  double kept;

  double carried;

  void start(double[] values, int at, double weight, MotionModel agility) {
    place.set(values[at], values[at + 1], values[at + 2]);
    velocity.zero();
    placeVariance = agility.variance(MotionModel.USUAL_STEP, weight);
    covariance = 0;
    velocityVariance = UNKNOWN_SPEED * agility.noise() * agility.noise();
  }

  void set(KalmanFilter other) {
    place.set(other.place);
    velocity.set(other.velocity);
    placeVariance = other.placeVariance;
    covariance = other.covariance;
    velocityVariance = other.velocityVariance;
    kept = other.kept;
    carried = other.carried;
  }

  /** Moves the estimate on; {@link #spread} must follow. */
  void advance(double seconds, MotionModel agility) {
    double lost = Ramps.share(seconds, agility.coastSeconds());
    kept = 1 - lost;
    carried = agility.coastSeconds() * lost;
    place.fma(carried, velocity);
    velocity.mul(kept);
  }

  /** Grows the doubt by a random acceleration of this spectral density. */
  void spread(double seconds, double density) {
    double moved = covariance + carried * velocityVariance;
    double added = density * carried;
    placeVariance += carried * (covariance + moved) + added * carried * seconds / 3;
    covariance = kept * moved + added * carried / 2;
    velocityVariance = kept * kept * velocityVariance + added;
  }

  /** Takes in a sample that is {@code miss} from the place. */
  void correct(Vector3d miss, double variance) {
    double inverse = 1 / (placeVariance + variance);
    place.fma(placeVariance * inverse, miss);
    velocity.fma(covariance * inverse, miss);
    velocityVariance -= covariance * covariance * inverse;
    placeVariance *= variance * inverse;
    covariance *= variance * inverse;
  }

  Vector3d miss(double[] values, int at, Vector3d dest) {
    return dest.set(values[at], values[at + 1], values[at + 2]).sub(place);
  }

  void store(double[] values, int at) {
    values[at] = place.x;
    values[at + 1] = place.y;
    values[at + 2] = place.z;
  }
}
