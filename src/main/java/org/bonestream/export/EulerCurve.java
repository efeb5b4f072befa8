package org.bonestream.export;

/**
 * Converts one joint's quaternions to continuous Euler angles. Of all equivalent triples, it takes
 * the one nearest to the previous frame's, as an Euler filter does.
 *
 * <p>The angles are found from their half sum and half difference, as in Bernardes and Viollet,
 * "Quaternion to Euler angles conversion: A direct, general and computationally efficient method"
 * (2022).
 */
final class EulerCurve {
  /**
   * When the middle angle's cosine is about this small, rounding noise would decide the two outer
   * angles. The third then keeps its previous value.
   */
  private static final double GIMBAL_LOCK_COSINE = 1e-5;

  private final int first;
  private final int second;
  private final int third;

  /** 1 where the axes are in cyclic order, else -1. */
  private final int parity;

  private final double[] degrees = new double[3];

  EulerCurve(RotationOrder order) {
    first = order.axis(0);
    second = order.axis(1);
    third = order.axis(2);
    parity = (first + 1) % 3 == second ? 1 : -1;
  }

  /**
   * Converts the next quaternion, which is x, y, z, w from {@code offset} and need not be
   * normalized.
   *
   * @return the three angles in degrees, in the rotation order; the next call overwrites them
   */
  double[] next(float[] rotations, int offset) {
    // Renames the axes so that every order is XYZ. The half sum and half difference of the outer
    // angles then stay exact right up to gimbal lock, where only one of them has a meaning.
    double x = rotations[offset + first];
    double y = rotations[offset + second];
    double z = parity * (double) rotations[offset + third];
    double w = rotations[offset + 3];
    double sumWeight = Math.sqrt((w + y) * (w + y) + (x + z) * (x + z));
    double differenceWeight = Math.sqrt((w - y) * (w - y) + (x - z) * (x - z));
    double halfSum = Math.toDegrees(Math.atan2(x + z, w + y));
    double halfDifference = Math.toDegrees(Math.atan2(x - z, w - y));
    double middle = 2 * Math.toDegrees(Math.atan2(sumWeight, differenceWeight)) - 90;
    if (differenceWeight < GIMBAL_LOCK_COSINE * sumWeight) {
      halfDifference = halfSum - parity * degrees[2];
    } else if (sumWeight < GIMBAL_LOCK_COSINE * differenceWeight) {
      halfSum = halfDifference + parity * degrees[2];
    }
    keepNearest(halfSum + halfDifference, middle, parity * (halfSum - halfDifference));
    return degrees;
  }

  private void keepNearest(double a, double b, double c) {
    double stepA = wrapped(a - degrees[0]);
    double stepB = wrapped(b - degrees[1]);
    double stepC = wrapped(c - degrees[2]);
    double otherA = wrapped(stepA + 180);
    double otherB = wrapped(180 - b - degrees[1]);
    double otherC = wrapped(stepC + 180);
    boolean other =
        otherA * otherA + otherB * otherB + otherC * otherC
            < stepA * stepA + stepB * stepB + stepC * stepC;
    degrees[0] += other ? otherA : stepA;
    degrees[1] += other ? otherB : stepB;
    degrees[2] += other ? otherC : stepC;
  }

  private static double wrapped(double angle) {
    return angle - 360 * Math.rint(angle / 360);
  }
}
