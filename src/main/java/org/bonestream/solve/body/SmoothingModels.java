package org.bonestream.solve.body;

import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.bonestream.filter.MotionModel;
import org.bonestream.solve.body.segment.BoneAxes;

/**
 * The {@link MotionModel} of the vectors of a {@link BodyEstimate}, in radians and seconds. All
 * share one, since each frame's weights say how noisy each vector is.
 */
final class SmoothingModels {
  private static final double NOISE = 0.05;
  private static final double MAX_LIMB_SPEED = 18;
  private static final double MAX_TRUNK_SPEED = 15;

  private SmoothingModels() {}

  static List<MotionModel> live(double strength) {
    return forAllAxes(
        maxSpeed -> new MotionModel(NOISE, 0.6, 0.75, 120, 0.2, maxSpeed).withStrength(strength));
  }

  static List<MotionModel> offline(double strength) {
    return forAllAxes(
        maxSpeed -> new MotionModel(NOISE, 4, 1.3, 18_000, 1, maxSpeed).withStrength(strength));
  }

  private static List<MotionModel> forAllAxes(DoubleFunction<MotionModel> withMaxSpeed) {
    return IntStream.range(0, BoneAxes.COUNT)
        .mapToObj(
            axis -> withMaxSpeed.apply(axis < BoneAxes.LIMBS ? MAX_TRUNK_SPEED : MAX_LIMB_SPEED))
        .toList();
  }
}
