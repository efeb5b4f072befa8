package org.bonestream.solve.body.segment;

import static org.bonestream.capture.Landmark.*;
import static org.bonestream.capture.Landmark.LEFT_THUMB;
import static org.bonestream.capture.Landmark.RIGHT_THUMB;

import java.util.List;
import org.bonestream.capture.Landmark;
import org.joml.Vector3d;

/**
 * A line between landmarks that gives a bone's direction, roll or length. Either end may be the
 * midpoint of two landmarks. Each left segment is followed by its right counterpart.
 */
public enum Segment {
  TRUNK(LEFT_HIP, RIGHT_HIP, LEFT_SHOULDER, RIGHT_SHOULDER, 0.49),
  LEFT_UPPER_ARM(LEFT_SHOULDER, LEFT_ELBOW, 0.28),
  RIGHT_UPPER_ARM(RIGHT_SHOULDER, RIGHT_ELBOW, 0.28),
  LEFT_FOREARM(LEFT_ELBOW, LEFT_WRIST, 0.25),
  RIGHT_FOREARM(RIGHT_ELBOW, RIGHT_WRIST, 0.25),
  LEFT_THIGH(LEFT_HIP, LEFT_KNEE, 0.44),
  RIGHT_THIGH(RIGHT_HIP, RIGHT_KNEE, 0.44),
  LEFT_SHIN(LEFT_KNEE, LEFT_ANKLE, 0.43),
  RIGHT_SHIN(RIGHT_KNEE, RIGHT_ANKLE, 0.43),
  SHOULDERS(RIGHT_SHOULDER, LEFT_SHOULDER, 0.34),
  HIPS(RIGHT_HIP, LEFT_HIP, 0.2),
  NECK(LEFT_SHOULDER, RIGHT_SHOULDER, LEFT_EAR, RIGHT_EAR, 0.2),
  THROAT(LEFT_SHOULDER, RIGHT_SHOULDER, NOSE, NOSE, 0.2),
  CROWN(NOSE, HEAD_TOP, 0.16),
  EARS(RIGHT_EAR, LEFT_EAR, 0.14),
  EYES(RIGHT_EYE, LEFT_EYE, 0.08),
  FACE(LEFT_EAR, RIGHT_EAR, NOSE, NOSE, 0.11),
  LEFT_HAND(LEFT_WRIST, LEFT_WRIST, LEFT_PINKY, LEFT_INDEX, 0.09),
  RIGHT_HAND(RIGHT_WRIST, RIGHT_WRIST, RIGHT_PINKY, RIGHT_INDEX, 0.09),
  LEFT_KNUCKLES(LEFT_PINKY, LEFT_INDEX, 0.04),
  RIGHT_KNUCKLES(RIGHT_PINKY, RIGHT_INDEX, 0.04),
  LEFT_PALM(LEFT_THUMB, LEFT_PINKY, 0.05),
  RIGHT_PALM(RIGHT_THUMB, RIGHT_PINKY, 0.05),
  LEFT_SOLE(LEFT_HEEL, LEFT_FOOT_INDEX, 0.2),
  RIGHT_SOLE(RIGHT_HEEL, RIGHT_FOOT_INDEX, 0.2),
  LEFT_INSTEP(LEFT_HEEL, LEFT_HEEL, LEFT_ANKLE, LEFT_ANKLE, 0.1),
  RIGHT_INSTEP(RIGHT_HEEL, RIGHT_HEEL, RIGHT_ANKLE, RIGHT_ANKLE, 0.1);

  public static final List<Segment> ALL = List.of(values());
  public static final int COUNT = ALL.size();

  /** The segments before this index are long enough to show the size of the body. */
  public static final int LONG_COUNT = 10;

  final int fromA;
  final int fromB;
  final int toA;
  final int toB;

  /** The length on an adult, in metres. */
  public final double usualLength;

  Segment(Landmark from, Landmark to, double usualLength) {
    this(from, from, to, to, usualLength);
  }

  Segment(Landmark fromA, Landmark fromB, Landmark toA, Landmark toB, double usualLength) {
    this.fromA = fromA.ordinal();
    this.fromB = fromB.ordinal();
    this.toA = toA.ordinal();
    this.toB = toB.ordinal();
    this.usualLength = usualLength;
  }

  /**
   * The index in {@link BoneAxes} of the axis along this segment, for the segments up to {@link
   * #HIPS}.
   */
  int axis() {
    return switch (this) {
      case LEFT_UPPER_ARM, RIGHT_UPPER_ARM -> BoneAxes.arm(side()) + BoneAxes.UPPER;
      case LEFT_FOREARM, RIGHT_FOREARM -> BoneAxes.arm(side()) + BoneAxes.LOWER;
      case LEFT_THIGH, RIGHT_THIGH -> BoneAxes.leg(side()) + BoneAxes.UPPER;
      case LEFT_SHIN, RIGHT_SHIN -> BoneAxes.leg(side()) + BoneAxes.LOWER;
      case SHOULDERS -> BoneAxes.CHEST + 1;
      case HIPS -> BoneAxes.HIPS + 1;
      default -> BoneAxes.SPINE;
    };
  }

  /** The vector from the start to the end, among these landmark positions. */
  Vector3d span(Vector3d[] positions, Vector3d dest) {
    return positions[toA]
        .add(positions[toB], dest)
        .sub(positions[fromA])
        .sub(positions[fromB])
        .mul(0.5);
  }

  /** The smallest of a per-landmark value over the ends. */
  double minOverEnds(double[] values) {
    double from = values[fromB] < values[fromA] ? values[fromB] : values[fromA];
    double to = values[toB] < values[toA] ? values[toB] : values[toA];
    return from < to ? from : to;
  }

  private int side() {
    return 1 - ordinal() % 2;
  }

  /** This left segment for side 0, and its right counterpart for side 1. */
  public Segment onSide(int side) {
    return ALL.get(ordinal() + side);
  }
}
