package org.bonestream.solve.inertial.calibration;

import java.util.Arrays;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.math.Quaternions;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.solve.inertial.SensorSettings;
import org.joml.Matrix3d;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** One moment of the six sensors: right-handed, in m/s², in the frame that they all share. */
public final class ImuReading {
  static final double GRAVITY = 9.80665;

  /** In m/s², about 100 g: past the range of any body-worn sensor, so a fault in transmission. */
  private static final double MAX_ACCELERATION = 1000;

  /** In m/s². */
  private static final double FEATURE_SCALE = 30;

  private static final int MATRIX = 9;

  /** The identity, and no acceleration, for a sensor that is not present. */
  public final Quaterniond[] orientations = new Quaterniond[Sensor.COUNT];

  public final Vector3d[] accelerations = new Vector3d[Sensor.COUNT];
  public final boolean[] present = new boolean[Sensor.COUNT];

  /** Reads a frame that {@link SensorCalibration} gave. Any other kind has no sensor present. */
  public static ImuReading calibrated(Frame frame) {
    return new ImuReading(
        frame.data() instanceof Frame.Inertial data
            ? data
            : new Frame.Inertial(Frame.ABSENT, Frame.ABSENT, false, ""),
        SensorSettings.DEFAULTS);
  }

  ImuReading(Frame.Inertial data, SensorSettings settings) {
    int count = data.orientations().length;
    if (count > 0
        && ((count != 4 * Sensor.COUNT && count != MATRIX * Sensor.COUNT)
            || data.accelerations().length != 3 * Sensor.COUNT)) {
      throw new BadInputException("imu6 needs 6 orientations and 6 accelerations");
    }
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      orientations[sensor] = new Quaterniond();
      accelerations[sensor] = new Vector3d();
      present[sensor] = count > 0 && read(sensor, data, settings);
      if (!present[sensor]) {
        orientations[sensor].identity();
        accelerations[sensor].zero();
      }
    }
  }

  private boolean read(int sensor, Frame.Inertial data, SensorSettings settings) {
    Quaterniond turn = orientations[sensor];
    float[] values = data.orientations();
    int at = 4 * sensor;
    if (values.length == MATRIX * Sensor.COUNT) {
      readMatrix(sensor, values, turn);
      if (settings.matrixOrder() == SensorSettings.MatrixOrder.ROWS) {
        turn.conjugate();
      }
    } else if (settings.quaternionOrder() == SensorSettings.QuaternionOrder.WXYZ) {
      turn.set(values[at + 1], values[at + 2], values[at + 3], values[at]);
    } else {
      turn.set(values[at], values[at + 1], values[at + 2], values[at + 3]);
    }
    // Devices send zeros as well as NaN for a sensor that they have lost.
    if (!turn.isFinite() || turn.lengthSquared() < 1e-6) {
      return false;
    }
    turn.normalize();
    float[] pushes = data.accelerations();
    Vector3d push =
        accelerations[sensor].set(
            pushes[3 * sensor], pushes[3 * sensor + 1], pushes[3 * sensor + 2]);
    if (settings.handedness() == SensorSettings.Handedness.LEFT) {
      turn.set(turn.x, -turn.y, -turn.z, turn.w);
      push.x = -push.x;
    }
    if (settings.accelerationUnit() == SensorSettings.AccelerationUnit.G) {
      push.mul(GRAVITY);
    }
    if (settings.accelerationFrame() == SensorSettings.AccelerationFrame.SENSOR) {
      turn.transformUnit(push);
    }
    return push.length() < MAX_ACCELERATION;
  }

  /** Takes the nine numbers as columns. */
  private static void readMatrix(int sensor, float[] values, Quaterniond dest) {
    int at = MATRIX * sensor;
    Matrix3d matrix = new Matrix3d().set(Arrays.copyOfRange(values, at, at + MATRIX));
    double determinant = matrix.determinant();
    if (!Double.isFinite(determinant) || determinant == 0) {
      dest.set(0, 0, 0, 0);
    } else if (Math.abs(determinant - 1) > 0.5) {
      throw new BadInputException(
          "the orientation of the " + Sensor.label(sensor) + " sensor is not a rotation matrix");
    } else {
      dest.setFromUnnormalized(matrix);
    }
  }

  /**
   * The 72 numbers that TransPose's network takes: 18 accelerations, then six matrices by rows. All
   * but the pelvis's own are relative to the pelvis.
   */
  public float[] features() {
    float[] features = new float[(3 + MATRIX) * Sensor.COUNT];
    Quaterniond root = orientations[Sensor.ROOT];
    Matrix3d matrix = new Matrix3d();
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      Vector3d push = new Vector3d(accelerations[sensor]);
      if (sensor == Sensor.ROOT) {
        matrix.set(root);
      } else {
        push.sub(accelerations[Sensor.ROOT]);
        matrix.set(Quaternions.between(root, orientations[sensor]));
      }
      root.transformInverseUnit(push).div(FEATURE_SCALE);
      for (int axis = 0; axis < 3; axis++) {
        features[3 * sensor + axis] = (float) push.get(axis);
      }
      matrix.transpose().get(features, 3 * Sensor.COUNT + MATRIX * sensor);
    }
    return features;
  }

  /** As a calibrated frame in the default conventions. */
  Frame.Inertial toData() {
    float[] turns = new float[4 * Sensor.COUNT];
    float[] pushes = new float[3 * Sensor.COUNT];
    Arrays.fill(turns, Float.NaN);
    Arrays.fill(pushes, Float.NaN);
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      if (present[sensor]) {
        Pose.store(orientations[sensor], turns, sensor);
        for (int axis = 0; axis < 3; axis++) {
          pushes[3 * sensor + axis] = (float) accelerations[sensor].get(axis);
        }
      }
    }
    return new Frame.Inertial(turns, pushes, false, "");
  }
}
