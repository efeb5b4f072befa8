package org.bonestream.solve.body.model;

import java.util.Arrays;
import org.bonestream.math.Ramps;
import org.bonestream.solve.body.segment.BoneAxes;
import org.bonestream.solve.body.segment.Segments;
import org.bonestream.solve.floor.ContactJoint;
import org.joml.Vector3d;

/** What the {@link PoseModel} says of one frame. Directions are in view space. */
public record PoseOutputs(float[] values) {
  /** The index of the way up among the directions, of which the {@link BoneAxes} come first. */
  public static final int UP = BoneAxes.COUNT;

  public static final int DIRECTIONS = UP + 1;

  /** The root's offset from the landmarks' centre, in the units of {@link #rootUnits}. */
  public static final int ROOT = 3 * DIRECTIONS;

  /** The square root of each direction's expected error, and then of the root's in depth. */
  public static final int ERRORS = ROOT + 3;

  /** The log odds that each {@link ContactJoint} is at rest. */
  public static final int STILL = ERRORS + DIRECTIONS + 1;

  /** The log odds that each touches the floor, and then that any does. */
  public static final int TOUCHING = STILL + ContactJoint.COUNT;

  /** For each number of the bone axes, how much of the measured one is added to it. */
  public static final int GATES = TOUCHING + ContactJoint.COUNT + 1;

  public static final int COUNT = GATES + 3 * BoneAxes.COUNT;

  /**
   * The unit of the root's offset: metres of a standard body, and a fraction of the distance for
   * depth in an image.
   */
  public static final double ROOT_UNIT = 0.1;

  /** Applies the gates, through which precise input bypasses the network's narrow layers. */
  static PoseOutputs of(float[] raw, float[] features) {
    float[] values = Arrays.copyOf(raw, GATES);
    for (int i = 0; i < 3 * BoneAxes.COUNT; i++) {
      values[i] += raw[GATES + i] * features[PoseFeatures.COUNT + i];
    }
    return new PoseOutputs(values);
  }

  /** What one unit of each of the root's outputs is, in metres of a standard body. */
  public static Vector3d rootUnits(Segments segments) {
    double distance = segments.landmarks().distance() / segments.size();
    return new Vector3d(1, 1, distance > 0 ? distance : 1).mul(ROOT_UNIT);
  }

  /** It is shorter than 1 where the model is unsure. */
  public Vector3d direction(int index, Vector3d dest) {
    return dest.set(values[3 * index], values[3 * index + 1], values[3 * index + 2]);
  }

  /** The expected error of a direction, in radians. */
  public double error(int direction) {
    return values[ERRORS + direction] * values[ERRORS + direction];
  }

  /**
   * The root in metres of a standard body: from the camera if there is an image, and otherwise from
   * the landmarks' centre.
   */
  public Vector3d root(Segments segments) {
    return rootUnits(segments)
        .mul(values[ROOT], values[ROOT + 1], Ramps.clamp(values[ROOT + 2], 0.8 / ROOT_UNIT))
        .sub(0, 0, segments.landmarks().distance() / segments.size());
  }

  /** The expected error of the distance from the camera, as a fraction of it. */
  public double rangeError() {
    return ROOT_UNIT * error(DIRECTIONS);
  }

  public double stillLogOdds(int contactJoint) {
    return values[STILL + contactJoint];
  }

  public double touchingLogOdds(int contactJoint) {
    return values[TOUCHING + contactJoint];
  }

  /** The log odds that some part of the body is on the floor. */
  public double groundedLogOdds() {
    return values[TOUCHING + ContactJoint.COUNT];
  }
}
