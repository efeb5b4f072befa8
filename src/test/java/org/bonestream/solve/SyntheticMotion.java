package org.bonestream.solve;

import static org.bonestream.skeleton.Bone.*;
import static org.bonestream.solve.SyntheticCamera.smoothStep;

import java.util.List;
import java.util.stream.IntStream;
import org.bonestream.skeleton.Pose;

/**
 * Short, smooth motions on {@link TruePose#BODY}, as functions of the time in seconds. They stand
 * in for recorded motion, so that tests with a known truth run in a bare clone. Feet on the floor
 * do not slide, except in {@link #SPIN}.
 */
public enum SyntheticMotion {
  /** A walk along +Z with swinging arms, which starts in mid-stride. */
  WALK(4.8),
  /** Punches with each arm in turn, from slightly bent knees. */
  PUNCH(6),
  /** Fast circles with both forearms in front of a twisting trunk, as in a dance. */
  DANCE(6),
  /** Two squats, with the trunk leaning and the arms reaching forwards. */
  SQUAT(6),
  /** Two jumps on the spot, each about 0.27 m high. */
  JUMP(5),
  /** A wave of the right arm, while the head looks round. */
  WAVE(5),
  /** A full turn on the spot, with the arms out and the hands twisting. */
  SPIN(4);

  private static final double GRAVITY_MPS2 = 9.81;
  private static final double TAKE_OFF_MPS = 2.3;

  /** The hips' drop when standing, which keeps the knees from locking. */
  private static final double RELAXED_METERS = 0.005;

  private final double seconds;

  SyntheticMotion(double seconds) {
    this.seconds = seconds;
  }

  public double seconds() {
    return seconds;
  }

  public TruePose at(double time) {
    return switch (this) {
      case WALK -> walk(time);
      case PUNCH -> punch(time);
      case DANCE -> dance(time);
      case SQUAT -> squat(time);
      case JUMP -> jump(time);
      case WAVE -> wave(time);
      case SPIN -> spin(time);
    };
  }

  /** The whole motion at this frame rate. */
  public List<Pose> poses(int fps) {
    return IntStream.rangeClosed(0, (int) (seconds * fps))
        .mapToObj(
            frame -> at((double) frame / fps).pose().withTimestamp(Math.round(frame * 1e6 / fps)))
        .toList();
  }

  private static TruePose walk(double time) {
    double swing = Math.cos(2 * Math.PI * time / 1.2);
    return TruePose.walking(time)
        .moved(0, 0, -2.5)
        .rotateX(LEFT_UPPER_ARM, 22 * swing)
        .rotateX(RIGHT_UPPER_ARM, -22 * swing)
        .elbow(0, 35 - 12 * swing)
        .elbow(1, 35 + 12 * swing)
        .rotateY(CHEST, 6 * swing)
        .rotateY(NECK, -6 * swing);
  }

  private static TruePose punch(double time) {
    double left = Math.pow(pulse(time, 1.2), 2);
    double right = Math.pow(pulse(time + 0.6, 1.2), 2);
    return TruePose.crouching(0.04 + 0.02 * pulse(time, 0.6))
        .rotateX(LEFT_UPPER_ARM, -15 - 65 * left)
        .rotateX(RIGHT_UPPER_ARM, -15 - 65 * right)
        .elbow(0, 115 - 90 * left)
        .elbow(1, 115 - 90 * right)
        .rotateY(SPINE, 10 * (right - left))
        .rotateY(CHEST, 10 * (right - left))
        .rotateY(NECK, 15 * (left - right));
  }

  private static TruePose dance(double time) {
    double phase = 2 * Math.PI * time / 0.8;
    double twist = 22 * Math.sin(2 * Math.PI * time / 2);
    return TruePose.crouching(0.02 + 0.04 * pulse(time, 0.8))
        .rotateX(LEFT_UPPER_ARM, -25 - 20 * Math.sin(phase))
        .rotateX(RIGHT_UPPER_ARM, -25 + 20 * Math.sin(phase))
        .rotateY(LEFT_UPPER_ARM, 35 * Math.cos(phase))
        .rotateY(RIGHT_UPPER_ARM, 35 * Math.cos(phase))
        .elbow(0, 70 + 20 * Math.sin(phase))
        .elbow(1, 70 - 20 * Math.sin(phase))
        .rotateY(SPINE, twist / 2)
        .rotateY(CHEST, twist / 2)
        .rotateY(NECK, -twist / 2);
  }

  private static TruePose squat(double time) {
    double depth = pulse(time, 3);
    return TruePose.crouching(RELAXED_METERS + 0.3 * depth)
        .rotateX(HIPS, 20 * depth)
        .rotateX(LEFT_UPPER_LEG, -20 * depth)
        .rotateX(RIGHT_UPPER_LEG, -20 * depth)
        .rotateX(NECK, -10 * depth)
        .rotateX(LEFT_UPPER_ARM, -80 * depth)
        .rotateX(RIGHT_UPPER_ARM, -80 * depth);
  }

  private static TruePose jump(double time) {
    // The motion is symmetric about the top of each jump.
    double fromTop = Math.abs(time % 2.5 - 1.25);
    double height = jumpHeight(fromTop);
    double arms = 1 - smoothStep(fromTop, 0, 0.7);
    return TruePose.crouching(RELAXED_METERS + Math.max(0, -height))
        .moved(0, Math.max(0, height), 0)
        .rotateX(LEFT_UPPER_ARM, -70 * arms)
        .rotateX(RIGHT_UPPER_ARM, -70 * arms);
  }

  /** The hips' height over standing: a free fall, an even braking, and a rise from the crouch. */
  private static double jumpHeight(double fromTop) {
    double braking = 0.22;
    double landed = fromTop - TAKE_OFF_MPS / GRAVITY_MPS2;
    if (landed < braking) {
      double deceleration = landed < 0 ? -GRAVITY_MPS2 : TAKE_OFF_MPS / braking;
      return landed * (deceleration * landed / 2 - TAKE_OFF_MPS);
    }
    return -TAKE_OFF_MPS * braking / 2 * (1 - smoothStep(landed, braking, braking + 0.5));
  }

  private static TruePose wave(double time) {
    double raised = smoothStep(time, 0.3, 1.3) - smoothStep(time, 3.7, 4.7);
    return TruePose.crouching(RELAXED_METERS)
        .rotateX(RIGHT_UPPER_ARM, -75 * raised)
        .rotateY(RIGHT_UPPER_ARM, -40 * raised)
        .elbow(1, 25 + raised * (35 + 45 * pulse(time, 0.8)))
        .rotateY(NECK, -12 * pulse(time, 5))
        .rotateY(HEAD, -18 * pulse(time, 5));
  }

  private static TruePose spin(double time) {
    double out = pulse(time, 4);
    return TruePose.crouching(RELAXED_METERS)
        .rotateY(HIPS, 360 * smoothStep(time, 0, 4))
        .rotateZ(LEFT_UPPER_ARM, 60 * out)
        .rotateZ(RIGHT_UPPER_ARM, -60 * out)
        .rotateX(LEFT_HAND, -40 * out)
        .rotateX(RIGHT_HAND, -40 * out);
  }

  /** Goes from 0 to 1 and back in each period. */
  private static double pulse(double time, double period) {
    return (1 - Math.cos(2 * Math.PI * time / period)) / 2;
  }
}
