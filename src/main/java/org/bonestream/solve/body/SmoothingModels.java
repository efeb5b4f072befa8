package org.bonestream.solve.body;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.filter.MotionModel;
import org.bonestream.solve.body.segment.BoneAxes;

/**
 * The {@link MotionModel} of each vector of a {@link BodyEstimate}. Noise is in radians for an
 * axis, in metres for the root, and in multiples of four metres for its range. Speeds are in those
 * units per second. The values were chosen by their scores on the benchmark of docs/accuracy.md.
 */
final class SmoothingModels {
  private static final double TRUNK_NOISE = 0.05;
  private static final double HEAD_NOISE = 0.05;
  private static final double ARM_NOISE = 0.05;
  private static final double LEG_NOISE = 0.03;
  private static final double HINGE_NOISE = 0.12;
  private static final double HAND_NOISE = 0.07;
  private static final double FOOT_NOISE = 0.035;
  private static final double ROOT_NOISE = 0.004;
  private static final double RANGE_NOISE = 0.03;

  private static final double LIVE_BASE_DENSITY = 0.3;
  private static final double LIVE_SPEED_GAIN = 1.5;
  private static final double LIVE_MANEUVER_GAIN = 120;
  private static final double LIVE_COAST_SECONDS = 0.2;

  private static final double OFFLINE_BASE_DENSITY = 0.8;
  private static final double OFFLINE_SPEED_GAIN = 1.3;
  private static final double OFFLINE_MANEUVER_GAIN = 3500;
  private static final double OFFLINE_COAST_SECONDS = 1;

  private static final double MAX_LIMB_SPEED = 25;
  private static final double MAX_TRUNK_SPEED = 15;
  private static final double MAX_ROOT_SPEED = 10;
  private static final double ROOT_BASE_DENSITY = 0.3;
  private static final double ROOT_COAST_SECONDS = 1;

  private SmoothingModels() {}

  static List<MotionModel> live(double strength) {
    return forAllVectors(
        new MotionModel(
            1, LIVE_BASE_DENSITY, LIVE_SPEED_GAIN, LIVE_MANEUVER_GAIN, LIVE_COAST_SECONDS, 0),
        strength);
  }

  static List<MotionModel> offline(double strength) {
    return forAllVectors(
        new MotionModel(
            1,
            OFFLINE_BASE_DENSITY,
            OFFLINE_SPEED_GAIN,
            OFFLINE_MANEUVER_GAIN,
            OFFLINE_COAST_SECONDS,
            0),
        strength);
  }

  private static List<MotionModel> forAllVectors(MotionModel axis, double strength) {
    List<MotionModel> models = new ArrayList<>();
    for (int i = 0; i < BoneAxes.COUNT; i++) {
      double maxSpeed = i < BoneAxes.LIMBS ? MAX_TRUNK_SPEED : MAX_LIMB_SPEED;
      models.add(
          new MotionModel(
              noise(i),
              axis.baseDensity(),
              axis.speedGain(),
              axis.maneuverGain(),
              axis.coastSeconds(),
              maxSpeed));
    }
    models.add(
        new MotionModel(
            ROOT_NOISE,
            ROOT_BASE_DENSITY,
            0,
            axis.maneuverGain(),
            ROOT_COAST_SECONDS,
            MAX_ROOT_SPEED));
    models.add(
        new MotionModel(
            RANGE_NOISE, ROOT_BASE_DENSITY / 16, 0, 0, ROOT_COAST_SECONDS, MAX_ROOT_SPEED));
    models.replaceAll(model -> model.withStrength(strength));
    return models;
  }

  private static double noise(int axis) {
    if (axis < BoneAxes.LIMBS) {
      return axis < BoneAxes.NECK ? TRUNK_NOISE : HEAD_NOISE;
    }
    boolean arm = axis < BoneAxes.leg(0);
    return switch ((axis - BoneAxes.LIMBS) % BoneAxes.PER_LIMB) {
      case BoneAxes.UPPER, BoneAxes.LOWER -> arm ? ARM_NOISE : LEG_NOISE;
      case BoneAxes.HINGE -> HINGE_NOISE;
      default -> arm ? HAND_NOISE : FOOT_NOISE;
    };
  }
}
