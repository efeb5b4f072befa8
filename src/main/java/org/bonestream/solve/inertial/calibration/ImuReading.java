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
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** One sample of the six sensors: right-handed, in m/s², in the frame that they all share. */
public final class ImuReading {
  static final double GRAVITY_MPS2 = 9.80665;

  /** About 100 g. That is past the range of any body-worn sensor, so a larger value is corrupt. */
  private static final double MAX_ACCELERATION_MPS2 = 1000;

  /** TransPose divides its accelerations by this. */
  private static final double FEATURE_SCALE_MPS2 = 30;

  private static final int MATRIX_SIZE = 9;

  final Quaterniond[] orientations = new Quaterniond[Sensor.COUNT];
  final Vector3d[] accelerations = new Vector3d[Sensor.COUNT];
  final boolean[] present = new boolean[Sensor.COUNT];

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
        && ((count != 4 * Sensor.COUNT && count != MATRIX_SIZE * Sensor.COUNT)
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

  public boolean isPresent(int sensor) {
    return present[sensor];
  }

  /** A sensor's orientation; the identity if it is not present. */
  public Quaterniondc orientation(int sensor) {
    return orientations[sensor];
  }

  /** A sensor's acceleration; zero if it is not present. */
  public Vector3dc acceleration(int sensor) {
    return accelerations[sensor];
  }

  /** Replaces a sensor's values. Whether it counts as present does not change. */
  public void set(int sensor, Quaterniondc orientation, Vector3dc acceleration) {
    orientations[sensor].set(orientation);
    accelerations[sensor].set(acceleration);
  }

  private boolean read(int sensor, Frame.Inertial data, SensorSettings settings) {
    Quaterniond orientation = orientations[sensor];
    float[] values = data.orientations();
    int at = 4 * sensor;
    if (values.length == MATRIX_SIZE * Sensor.COUNT) {
      readMatrix(sensor, values, orientation);
      if (settings.matrixOrder() == SensorSettings.MatrixOrder.ROWS) {
        orientation.conjugate();
      }
    } else if (settings.quaternionOrder() == SensorSettings.QuaternionOrder.WXYZ) {
      orientation.set(values[at + 1], values[at + 2], values[at + 3], values[at]);
    } else {
      orientation.set(values[at], values[at + 1], values[at + 2], values[at + 3]);
    }
    // Devices send zeros as well as NaN for a sensor that they have lost.
    if (!orientation.isFinite() || orientation.lengthSquared() < 1e-6) {
      return false;
    }
    orientation.normalize();
    float[] components = data.accelerations();
    Vector3d acceleration =
        accelerations[sensor].set(
            components[3 * sensor], components[3 * sensor + 1], components[3 * sensor + 2]);
    if (settings.handedness() == SensorSettings.Handedness.LEFT) {
      orientation.set(orientation.x, -orientation.y, -orientation.z, orientation.w);
      acceleration.x = -acceleration.x;
    }
    if (settings.accelerationUnit() == SensorSettings.AccelerationUnit.G) {
      acceleration.mul(GRAVITY_MPS2);
    }
    if (settings.accelerationFrame() == SensorSettings.AccelerationFrame.SENSOR) {
      orientation.transformUnit(acceleration);
    }
    return acceleration.length() < MAX_ACCELERATION_MPS2;
  }

  /** Reads the nine numbers as a column-major matrix. */
  private static void readMatrix(int sensor, float[] values, Quaterniond dest) {
    int at = MATRIX_SIZE * sensor;
    Matrix3d matrix = new Matrix3d().set(Arrays.copyOfRange(values, at, at + MATRIX_SIZE));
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
   * The 72 numbers that the networks of TransPose (Yi, Zhou and Xu, 2021) take: 18 for the
   * accelerations, then six row-major matrices. All but the pelvis's own are relative to the
   * pelvis.
   */
  public float[] features() {
    float[] features = new float[(3 + MATRIX_SIZE) * Sensor.COUNT];
    Quaterniond root = orientations[Sensor.ROOT];
    Matrix3d matrix = new Matrix3d();
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      Vector3d acceleration = new Vector3d(accelerations[sensor]);
      if (sensor == Sensor.ROOT) {
        matrix.set(root);
      } else {
        acceleration.sub(accelerations[Sensor.ROOT]);
        matrix.set(Quaternions.relative(root, orientations[sensor]));
      }
      root.transformInverseUnit(acceleration).div(FEATURE_SCALE_MPS2);
      for (int axis = 0; axis < 3; axis++) {
        features[3 * sensor + axis] = (float) acceleration.get(axis);
      }
      matrix.transpose().get(features, 3 * Sensor.COUNT + MATRIX_SIZE * sensor);
    }
    return features;
  }

  /** This reading as a calibrated frame in the default conventions. */
  Frame.Inertial toData() {
    float[] quaternions = new float[4 * Sensor.COUNT];
    float[] components = new float[3 * Sensor.COUNT];
    Arrays.fill(quaternions, Float.NaN);
    Arrays.fill(components, Float.NaN);
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      if (present[sensor]) {
        Pose.store(orientations[sensor], quaternions, sensor);
        for (int axis = 0; axis < 3; axis++) {
          components[3 * sensor + axis] = (float) accelerations[sensor].get(axis);
        }
      }
    }
    return new Frame.Inertial(quaternions, components, false, "");
  }
}
