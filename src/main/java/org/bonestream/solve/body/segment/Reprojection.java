package org.bonestream.solve.body.segment;

import java.util.function.IntToDoubleFunction;
import org.bonestream.math.Vectors;
import org.joml.Vector3d;

/**
 * Fits the long bones of the limbs to the image, with fixed lengths. Each bone takes one damped
 * step from the pose model's direction towards its measured projection. Its length then decides how
 * far it points in depth, and the model on which side.
 */
public final class Reprojection {
  /** A miss of this fraction of the bone's length has half the weight, as in a Cauchy loss. */
  private static final double OUTLIER_FRACTION = 0.3;

  /** How much more readily depth gives way than the image plane, when the length is restored. */
  private static final double DEPTH_COMPLIANCE = 5;

  private Reprojection() {}

  /**
   * Corrects the axes, in view space, for a frame that {@code proportions} has measured.
   *
   * @param weights for each axis, the weight of the image where the model's is 1
   */
  public static void refine(
      Segments segments, Proportions proportions, Vector3d[] axes, IntToDoubleFunction weights) {
    double size = proportions.size();
    Vector3d miss = new Vector3d();
    for (int i = Segment.LEFT_UPPER_ARM.ordinal(); i <= Segment.RIGHT_SHIN.ordinal(); i++) {
      Segment segment = Segment.ALL.get(i);
      Vector3d axis = axes[segment.axis()];
      segments.span(segment).div(size * proportions.length(segment), miss).sub(axis).mul(1, 1, 0);
      double weight =
          weights.applyAsDouble(segment.axis())
              * segments.visibility(segment)
              / (1 + miss.lengthSquared() / (OUTLIER_FRACTION * OUTLIER_FRACTION));
      axis.fma(weight / (1 + weight), miss);
      double shrinkage =
          (axis.lengthSquared() - 1)
              / 2
              / (axis.x * axis.x + axis.y * axis.y + DEPTH_COMPLIANCE * axis.z * axis.z + 1e-6);
      axis.mul(1 - shrinkage, 1 - shrinkage, 1 - DEPTH_COMPLIANCE * shrinkage);
      Vectors.normalizeOrUp(axis);
    }
  }
}
