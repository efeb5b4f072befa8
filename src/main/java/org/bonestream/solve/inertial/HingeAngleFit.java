package org.bonestream.solve.inertial;

import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Estimates the bend of an elbow or knee from the limb's movement, by regularized least squares.
 * Wherever that joint goes, the upper bone keeps its length and stays perpendicular to the hinge.
 * Both constraints are linear in the cosine and sine of the present bend. The method is our own.
 */
final class HingeAngleFit {
  /** The number of values that {@link #features} gives. */
  static final int SIZE = 5;

  private static final double UPPER_ARM_METERS = 0.28;
  private static final double THIGH_METERS = 0.45;

  private final double length;
  private final int limb;

  /** The upper bone's direction in model space, if the limb were straight. */
  private final Vector3d straight;

  /** The upper bone's direction in model space, if the limb were bent by 90 degrees. */
  private final Vector3d rightAngle;

  // The normal equations: the three entries of the symmetric matrix, then the right-hand side.
  private double cosCos;
  private double cosSin;
  private double sinSin;
  private double cosSum;
  private double sinSum;

  HingeAngleFit(int limb, Quaterniond lowerBone) {
    this.limb = limb;
    length = limb < Sensor.ARMS ? UPPER_ARM_METERS : THIGH_METERS;
    straight = Sensor.axis(limb);
    rightAngle = lowerBone.transformUnit(straight.cross(Sensor.hinge(limb), new Vector3d()));
    lowerBone.transformUnit(straight);
  }

  /**
   * Adds the constraints of a nearby time.
   *
   * @param lowerBone the lower bone's world rotation at that time
   * @param displacement the joint's position then less its position now, relative to the shoulder
   *     or hip, in metres
   */
  void add(Quaterniond lowerBone, Vector3d displacement) {
    Vector3d step = displacement.div(length, new Vector3d());
    Vector3d hinge = lowerBone.transformUnit(Sensor.hinge(limb));
    addConstraint(hinge, -hinge.dot(step));
    addConstraint(step, -step.lengthSquared() / 2);
  }

  /** Adds the constraint that the upper bone's direction has this dot product with a vector. */
  private void addConstraint(Vector3d vector, double product) {
    double cos = vector.dot(straight);
    double sin = vector.dot(rightAngle);
    cosCos += cos * cos;
    cosSin += cos * sin;
    sinSin += sin * sin;
    cosSum += cos * product;
    sinSum += sin * product;
  }

  /**
   * The fitted cosine and sine, then the three entries of the resolution matrix, which tells how
   * well each is determined. All are scaled for the network.
   *
   * @param ridge added to the diagonal of the normal equations, so that a limb at rest gives zeros
   */
  double[] features(double ridge) {
    double onCos = cosCos + ridge;
    double onSin = sinSin + ridge;
    double scale = 2 / (onCos * onSin - cosSin * cosSin);
    return new double[] {
      scale * (onSin * cosSum - cosSin * sinSum),
      scale * (onCos * sinSum - cosSin * cosSum),
      2 - scale * ridge * onSin,
      2 - scale * ridge * onCos,
      2 * scale * ridge * cosSin
    };
  }
}
