package org.bonestream.solve.body;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.filter.MotionModel;
import org.bonestream.solve.body.segment.BoneAxes;

/**
 * How each vector of an {@link BodyEstimate} is smoothed. Noise is in radians for an axis, metres
 * for the root, and a share of four metres for its range.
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

  private static final double LIVE_CALM = 0.3;
  private static final double LIVE_BY_SPEED = 1.5;
  private static final double LIVE_BY_SURPRISE = 120;
  private static final double LIVE_COAST = 0.2;

  private static final double TAKE_CALM = 0.8;
  private static final double TAKE_BY_SPEED = 1.3;
  private static final double TAKE_BY_SURPRISE = 3500;
  private static final double TAKE_COAST = 1;

  private static final double LIMB_SPEED = 25;
  private static final double TRUNK_SPEED = 15;
  private static final double ROOT_SPEED = 10;
  private static final double ROOT_CALM = 0.3;
  private static final double ROOT_COAST = 1;

  private SmoothingModels() {}

  static List<MotionModel> live(double strength) {
    return all(
        new MotionModel(1, LIVE_CALM, LIVE_BY_SPEED, LIVE_BY_SURPRISE, LIVE_COAST, 0), strength);
  }

  static List<MotionModel> archive(double strength) {
    return all(
        new MotionModel(1, TAKE_CALM, TAKE_BY_SPEED, TAKE_BY_SURPRISE, TAKE_COAST, 0), strength);
  }

  private static List<MotionModel> all(MotionModel axis, double strength) {
    List<MotionModel> all = new ArrayList<>();
    for (int i = 0; i < BoneAxes.COUNT; i++) {
      double topSpeed = i < BoneAxes.LIMBS ? TRUNK_SPEED : LIMB_SPEED;
      all.add(
          new MotionModel(
              noise(i),
              axis.calm(),
              axis.bySpeed(),
              axis.bySurprise(),
              axis.coastSeconds(),
              topSpeed));
    }
    all.add(new MotionModel(ROOT_NOISE, ROOT_CALM, 0, axis.bySurprise(), ROOT_COAST, ROOT_SPEED));
    all.add(new MotionModel(RANGE_NOISE, ROOT_CALM / 16, 0, 0, ROOT_COAST, ROOT_SPEED));
    all.replaceAll(agility -> agility.slowed(strength));
    return all;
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
