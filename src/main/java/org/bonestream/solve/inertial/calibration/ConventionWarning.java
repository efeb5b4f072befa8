package org.bonestream.solve.inertial.calibration;

import java.util.List;
import java.util.Optional;
import org.joml.Vector3d;

/**
 * The ways in which sensor data shows that the settings do not fit the device. Saved state refers
 * to them by ordinal, so a new one goes last.
 */
enum ConventionWarning {
  UPSIDE_DOWN("the pelvis and head are upside down: check sensors.quaternion_order (xyzw or wxyz)"),
  GRAVITY_LEFT_IN("the accelerations still hold gravity: set sensors.gravity to true"),
  GRAVITY_TAKEN_TWICE(
      "the accelerations point down at 1 g: check sensors.gravity, which is for sensors that read"
          + " 1 g upwards at rest"),
  GRAVITY_ASKEW(
      "gravity does not point along the body's y axis: check sensors.quaternion_order and"
          + " sensors.matrix_order, and that the sensor was aligned with x left, y up and z"
          + " forward"),
  GRAVITY_SCATTERED(
      "the sensors feel gravity from different sides: check sensors.acceleration_frame (global or"
          + " sensor) and sensors.quaternion_order"),
  IN_G(
      "the accelerations are about ten times too small: set sensors.acceleration_unit to g, or"
          + " check the sample rate"),
  NOT_IN_G(
      "the accelerations are about ten times too large: set sensors.acceleration_unit to mps2, or"
          + " check the sample rate"),
  MIRRORED(
      "the arms accelerate against the way they turn: check sensors.handedness (right or left),"
          + " and that the left forearm's sensor comes first"),
  OTHER_FRAME(
      "the accelerations match the arms' turning better with the other sensors.acceleration_frame"
          + " (global or sensor)"),
  OTHER_ORDER(
      "the accelerations match the arms' turning better with the other sensors.quaternion_order"
          + " or, for matrices, sensors.matrix_order"),
  HEADINGS(
      "the head and pelvis sensors disagree on which way is forward: for sensors with no compass,"
          + " set sensors.align_all and align all six"),
  OTHER_RATE("the timestamps do not run at sensors.sample_rate: correct it, or set it to 0"),
  ODD_RATE(
      "the timestamps give a sample rate outside 20 to 1000 Hz: check that they are microseconds;"
          + " slower sensors give poor motion");

  private final String message;

  ConventionWarning(String message) {
    this.message = message;
  }

  String message() {
    return message;
  }

  /**
   * Checks the accelerations of sensors at rest, in model space, which should be gravity or zero.
   */
  static Optional<ConventionWarning> atRest(List<Vector3d> readings) {
    Vector3d mean = new Vector3d();
    double magnitude = 0;
    for (Vector3d reading : readings) {
      mean.fma(1.0 / readings.size(), reading);
      magnitude += reading.length() / readings.size();
    }
    if (magnitude > 5 * ImuReading.GRAVITY_MPS2) {
      return Optional.of(NOT_IN_G);
    }
    if (magnitude < ImuReading.GRAVITY_MPS2 / 2) {
      boolean unit = readings.stream().allMatch(reading -> Math.abs(reading.length() - 1) < 0.15);
      return unit && magnitude > 0 ? Optional.of(IN_G) : Optional.empty();
    }
    if (mean.length() < 0.9 * magnitude) {
      return Optional.of(GRAVITY_SCATTERED);
    }
    // Some devices report gravity itself, and not the reaction to it, so either sign passes.
    return Math.abs(mean.y) < 0.94 * mean.length() ? Optional.of(GRAVITY_ASKEW) : Optional.empty();
  }
}
