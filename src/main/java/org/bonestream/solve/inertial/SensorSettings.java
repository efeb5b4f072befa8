package org.bonestream.solve.inertial;

import java.io.Serializable;
import org.bonestream.common.Ranges;

/**
 * The conventions in which inertial devices differ.
 *
 * @param quaternionOrder {@code xyzw} or {@code wxyz}
 * @param matrixOrder how orientations sent as matrices are listed: by {@code rows} or {@code
 *     columns}
 * @param handedness {@code right}, or {@code left} for a device whose x points to the performer's
 *     right where y is up and z forward, as in Unity
 * @param accelerationUnit {@code mps2} for metres per second squared, or {@code g}
 * @param accelerationFrame {@code global}, or {@code sensor} where each sensor reports along its
 *     own axes
 * @param gravity whether the accelerations of calibrated frames still hold gravity, so that a
 *     sensor at rest reads 1 g upwards. Raw frames lose their reading at rest in any case.
 * @param sampleRate in Hz, 10 to 1000, for a device that samples evenly but is stamped on arrival;
 *     0 takes the time between samples from the timestamps
 * @param alignAll whether all six sensors lie along the model's axes in the {@code align} frames,
 *     and not only the first. Sensors with no compass need this, as each has its own heading.
 * @param forearmTwist how much of the hand's twist the forearm sensors follow, from 0 to 1: 0 for a
 *     sensor just below the elbow, about 0.8 at the wrist
 */
public record SensorSettings(
    QuaternionOrder quaternionOrder,
    MatrixOrder matrixOrder,
    Handedness handedness,
    AccelerationUnit accelerationUnit,
    AccelerationFrame accelerationFrame,
    boolean gravity,
    double sampleRate,
    boolean alignAll,
    double forearmTwist)
    implements Serializable {

  public static final SensorSettings DEFAULTS =
      new SensorSettings(
          QuaternionOrder.XYZW,
          MatrixOrder.ROWS,
          Handedness.RIGHT,
          AccelerationUnit.MPS2,
          AccelerationFrame.GLOBAL,
          false,
          0,
          false,
          0);

  /** The order of a quaternion's four numbers. */
  public enum QuaternionOrder {
    XYZW,
    WXYZ
  }

  /** How a matrix's nine numbers are listed. */
  public enum MatrixOrder {
    ROWS,
    COLUMNS
  }

  /** The handedness of the device's axes. */
  public enum Handedness {
    RIGHT,
    LEFT
  }

  /** Metres per second squared, or multiples of gravity. */
  public enum AccelerationUnit {
    MPS2,
    G
  }

  /** The axes along which accelerations are given. */
  public enum AccelerationFrame {
    GLOBAL,
    SENSOR
  }

  public SensorSettings {
    if (sampleRate != 0 && !(sampleRate >= 10 && sampleRate <= 1000)) {
      throw new IllegalArgumentException(
          "sample_rate must be 0, or from 10 to 1000 Hz, not " + sampleRate);
    }
    Ranges.require("forearm_twist", forearmTwist, 0, 1);
  }
}
