package org.bonestream.solve.inertial;

import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * What a limb's movement says of the bend of its elbow or knee, by least squares. Wherever that
 * joint goes, the upper bone keeps its length and stays square to the hinge, and both facts are
 * linear in the cosine and sine of the present bend.
 */
final class HingeEvidence {
  static final int SIZE = 5;

  private static final double UPPER_ARM_METRES = 0.28;
  private static final double THIGH_METRES = 0.45;

  private final double length;
  private final int limb;

  /** The upper bone's direction in model space, were the limb straight or bent square. */
  private final Vector3d straight;

  private final Vector3d square;

  private double cosCos;
  private double cosSin;
  private double sinSin;
  private double cosSum;
  private double sinSum;

  HingeEvidence(int limb, Quaterniond lowerBone) {
    this.limb = limb;
    length = limb < Sensor.ARMS ? UPPER_ARM_METRES : THIGH_METRES;
    straight = Sensor.axis(limb);
    square = lowerBone.transformUnit(straight.cross(Sensor.hinge(limb), new Vector3d()));
    lowerBone.transformUnit(straight);
  }

  /**
   * Adds a moment nearby.
   *
   * @param moved the joint's place then less its place now, from the shoulder or hip, in metres
   */
  void add(Quaterniond lowerBone, Vector3d moved) {
    Vector3d step = moved.div(length, new Vector3d());
    Vector3d hinge = lowerBone.transformUnit(Sensor.hinge(limb));
    equation(hinge, -hinge.dot(step));
    equation(step, -step.lengthSquared() / 2);
  }

  /** States that the upper bone's direction has this dot product with a vector. */
  private void equation(Vector3d vector, double product) {
    double cos = vector.dot(straight);
    double sin = vector.dot(square);
    cosCos += cos * cos;
    cosSin += cos * sin;
    sinSin += sin * sin;
    cosSum += cos * product;
    sinSum += sin * product;
  }

  /**
   * The cosine and sine, shrunk towards zero, and the matrix of how much of each is known.
   *
   * @param doubt added to the normal equations, so that a limb at rest says nothing
   */
  double[] summary(double doubt) {
    double onCos = cosCos + doubt;
    double onSin = sinSin + doubt;
    double scale = 2 / (onCos * onSin - cosSin * cosSin);
    return new double[] {
      scale * (onSin * cosSum - cosSin * sinSum),
      scale * (onCos * sinSum - cosSin * cosSum),
      2 - scale * doubt * onSin,
      2 - scale * doubt * onCos,
      2 * scale * doubt * cosSin
    };
  }
}
