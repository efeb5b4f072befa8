package org.bonestream.solve.inertial;

import org.bonestream.math.Quaternions;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * The network's input: features of the sensors around one time, with the performer's heading
 * removed. Accelerations enter integrated, as mean velocities between knots whose spacing grows
 * with their distance from that time. Features outside the window are zero, so one network serves
 * the live solve, the offline solve and the ends of a take.
 */
public final class SensorWindow {
  /** The times at which the sensors are sampled, in sixtieths of a second from the present. */
  private static final int[] KNOTS = {-96, -62, -38, -22, -12, -5, 0, 5, 12, 22, 38, 62, 96};

  private static final int NOW = KNOTS.length / 2;

  /** How far the window reaches either way. */
  public static final double REACH_SECONDS = KNOTS[KNOTS.length - 1] / 60.0;

  /**
   * The number of tracked points: two elbows, two knees, the neck, the pelvis and two ankles, in
   * that order.
   */
  private static final int POINT_COUNT = 8;

  /** The index of the neck among the points, and of the head's sensor, which carries it. */
  private static final int NECK = 4;

  private static final int PELVIS = 5;

  /** The regularization of each {@link HingeAngleFit}, over 2, 3, 4 and 5 knots either way. */
  private static final double[] HINGE_RIDGES = {0.01, 0.05, 0.1, 0.3};

  private static final int FEATURES_PER_ANKLE = 12;

  public static final int SIZE =
      1
          + Sensor.COUNT
          + 9 * (2 * Sensor.COUNT - 1 + Sensor.ARMS)
          + (KNOTS.length - 1) * (1 + 3 * POINT_COUNT)
          + (KNOTS.length - 3) * 3 * Sensor.COUNT
          + Sensor.LIMBS * HINGE_RIDGES.length * HingeAngleFit.SIZE
          + 2 * FEATURES_PER_ANKLE;

  private final float[] values = new float[SIZE];
  private final SensorState[] states = new SensorState[KNOTS.length];
  private final Quaterniond heading;
  private int filled;

  private SensorWindow(SensorHistory history, double now, double lookahead) {
    for (int knot = 0; knot < KNOTS.length; knot++) {
      states[knot] = history.at(now + Math.min(lookahead, KNOTS[knot] / 60.0));
    }
    heading = Quaternions.heading(states[NOW].orientation(Sensor.ROOT));
  }

  /**
   * Builds the input for one frame.
   *
   * @param lookahead how many seconds of the future may be used
   * @param forearmTwist see {@link SensorSettings#forearmTwist}
   */
  public static float[] around(
      SensorHistory history, PendingFrame frame, double lookahead, double forearmTwist) {
    SensorWindow window = new SensorWindow(history, frame.seconds(), lookahead);
    window.put(2 * forearmTwist);
    for (float reliability : frame.reliability()) {
      window.put(2 * (1 - reliability));
    }
    window.putPose();
    window.putRotationChanges();
    window.putVelocities();
    window.putAnkleVelocities(history);
    return window.values;
  }

  private void putPose() {
    SensorState now = states[NOW];
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      putMatrix(Quaternions.relative(heading, now.orientation(sensor)));
      if (sensor != Sensor.ROOT) {
        putMatrix(Quaternions.relative(now.orientation(Sensor.ROOT), now.orientation(sensor)));
      }
      if (sensor < Sensor.ARMS) {
        putMatrix(Quaternions.relative(now.orientation(NECK), now.orientation(sensor)));
      }
    }
  }

  private void putRotationChanges() {
    for (int knot = 1; knot + 1 < KNOTS.length; knot++) {
      if (knot != NOW) {
        double scale = coverage(knot < NOW ? knot : knot - 1) * (2 + 20.0 / Math.abs(KNOTS[knot]));
        for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
          Quaterniond rotation =
              Quaternions.relative(
                  states[NOW].orientation(sensor), states[knot].orientation(sensor));
          // This scales the axis by the sine of the angle, which has no jump at 180 degrees.
          put(new Vector3d(rotation.x, rotation.y, rotation.z).mul(rotation.w * scale));
        }
      }
    }
  }

  private void putVelocities() {
    Vector3d[][] paths = new Vector3d[KNOTS.length][];
    for (int knot = 0; knot < KNOTS.length; knot++) {
      paths[knot] = points(states[knot]);
    }
    removeDrift(paths);
    for (int knot = 0; knot + 1 < KNOTS.length; knot++) {
      put(1 - coverage(knot));
      double perSecond = 60.0 / (KNOTS[knot + 1] - KNOTS[knot]);
      for (int point = 0; point < POINT_COUNT; point++) {
        Vector3d velocity = new Vector3d(paths[knot + 1][point]).sub(paths[knot][point]);
        Quaterniond axes = point < Sensor.LIMBS ? states[NOW].orientation(point) : heading;
        put(axes.transformInverseUnit(velocity).mul(perSecond * (point == NECK ? 3 : 1.5)));
      }
    }
    for (int limb = 0; limb < Sensor.LIMBS; limb++) {
      putHinge(limb, paths);
    }
  }

  /** Short spans suffer least from bias, and long ones see slow movement. */
  private void putHinge(int limb, Vector3d[][] paths) {
    HingeAngleFit fit = new HingeAngleFit(limb, states[NOW].orientation(limb));
    for (int span = 1; span <= HINGE_RIDGES.length + 1; span++) {
      fit.add(states[NOW - span].orientation(limb), paths[NOW - span][limb]);
      fit.add(states[NOW + span].orientation(limb), paths[NOW + span][limb]);
      if (span > 1) {
        for (double value : fit.features(HINGE_RIDGES[span - 2])) {
          put(value);
        }
      }
    }
  }

  private void putAnkleVelocities(SensorHistory history) {
    double last = states[KNOTS.length - 1].seconds;
    for (int limb = Sensor.ARMS; limb < Sensor.LIMBS; limb++) {
      AnkleVelocityFit fit =
          new AnkleVelocityFit(history, limb, states[NOW].seconds, states[0].seconds, last);
      put(fit.certainty());
      Vector3d present = fit.velocity(-2 / 60.0, 2 / 60.0);
      put(heading.transformInverseUnit(present));
      put(3 * Math.sqrt(present.length()) - 1.5);
      for (int knot = NOW - 2; knot < NOW + 2; knot++) {
        double speed = fit.velocity(KNOTS[knot] / 60.0, KNOTS[knot + 1] / 60.0).length();
        put(coverage(knot) * (2 * Math.sqrt(speed) - 1));
      }
      // This is about the velocity that removeDrift takes from the pelvis.
      Vector3d mean = fit.velocity(KNOTS[1] / 60.0, -KNOTS[1] / 60.0);
      put(heading.transformInverseUnit(mean).mul(1.5));
    }
  }

  /**
   * The tracked points, for sensors worn at the usual positions: elbows relative to the shoulders,
   * knees and ankles relative to the hips, and the neck relative to the pelvis.
   */
  private static Vector3d[] points(SensorState state) {
    Vector3d[] points = new Vector3d[POINT_COUNT];
    Vector3d pelvis = state.point(Sensor.ROOT, 0, 0, 0.04);
    Vector3d neck = state.point(NECK, 0, -0.1, 0);
    for (int limb = 0; limb < Sensor.LIMBS; limb++) {
      double side = Sensor.side(limb);
      if (limb < Sensor.ARMS) {
        Vector3d shoulder =
            Quaternions.jomlNlerp(state.orientation(Sensor.ROOT), state.orientation(NECK), 0.4)
                .transformUnit(new Vector3d(0.17 * side, 0, 0))
                .fma(0.2, pelvis)
                .fma(0.8, neck);
        points[limb] = state.point(limb, -0.18 * side, 0, 0).sub(shoulder);
      } else {
        Vector3d hip = state.point(Sensor.ROOT, 0.095 * side, 0, 0.04);
        points[limb] = state.point(limb, 0, 0.2, 0).sub(hip);
        points[limb + 4] = AnkleVelocityFit.ankle(state, limb).sub(hip);
      }
    }
    points[NECK] = neck.sub(pelvis);
    points[PELVIS] = pelvis;
    return points;
  }

  /**
   * Integration leaves each path's position and velocity unknown. This moves each path's present
   * point to the origin, and removes its mean velocity over about a second either way.
   */
  private void removeDrift(Vector3d[][] paths) {
    int last = KNOTS.length - 2;
    double span = Math.max(1e-3, states[last].seconds - states[1].seconds);
    for (int point = 0; point < POINT_COUNT; point++) {
      Vector3d origin = new Vector3d(paths[NOW][point]);
      Vector3d drift = new Vector3d(paths[last][point]).sub(paths[1][point]).div(span);
      for (int knot = 0; knot < KNOTS.length; knot++) {
        paths[knot][point].sub(origin).fma(states[NOW].seconds - states[knot].seconds, drift);
      }
    }
  }

  /** The fraction of the time from a knot to the next that lies in the window. */
  private double coverage(int knot) {
    return (states[knot + 1].seconds - states[knot].seconds) * 60 / (KNOTS[knot + 1] - KNOTS[knot]);
  }

  private void putMatrix(Quaterniond rotation) {
    put(rotation.transformUnitPositiveX(new Vector3d()).mul(1.5));
    put(rotation.transformUnitPositiveY(new Vector3d()).mul(1.5));
    put(rotation.transformUnitPositiveZ(new Vector3d()).mul(1.5));
  }

  private void put(Vector3d vector) {
    put(vector.x);
    put(vector.y);
    put(vector.z);
  }

  /**
   * Appends a feature. It is clamped, so that outliers cannot take the network far from its
   * training data.
   */
  private void put(double value) {
    values[filled++] = Math.abs(value) < 1e-4 ? 0 : (float) Math.max(-6, Math.min(6, value));
  }
}
