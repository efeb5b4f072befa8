package org.bonestream.solve.inertial;

import org.bonestream.math.Quaternions;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * The network's input: the sensors around one moment, with the performer's heading taken out.
 * Accelerations come in integrated, as mean velocities between knots that lie further apart the
 * further they are from that moment. What lies outside the window is zero, so one network serves
 * the live solve, the archive and the ends of a take.
 */
public final class SensorWindow {
  /** In sixtieths of a second. */
  private static final int[] KNOTS = {-96, -62, -38, -22, -12, -5, 0, 5, 12, 22, 38, 62, 96};

  private static final int NOW = KNOTS.length / 2;

  /** How far the window reaches either way. */
  public static final double REACH_SECONDS = KNOTS[KNOTS.length - 1] / 60.0;

  /** The pelvis, the neck, elbows and knees in their sensors' axes, and the ankles. */
  private static final int POINTS = 8;

  private static final int NECK = 4;
  private static final int PELVIS = 5;

  /** For the hinges' evidence over 2, 3, 4 and 5 knots either way. */
  private static final double[] HINGE_DOUBTS = {0.01, 0.05, 0.1, 0.3};

  private static final int PER_STRIDE = 12;

  public static final int SIZE =
      1
          + Sensor.COUNT
          + 9 * (2 * Sensor.COUNT - 1 + Sensor.ARMS)
          + (KNOTS.length - 1) * (1 + 3 * POINTS)
          + (KNOTS.length - 3) * 3 * Sensor.COUNT
          + Sensor.LIMBS * HINGE_DOUBTS.length * HingeEvidence.SIZE
          + 2 * PER_STRIDE;

  private final float[] values = new float[SIZE];
  private final SensorState[] moments = new SensorState[KNOTS.length];
  private final Quaterniond heading;
  private int filled;

  private SensorWindow(SensorTrack track, double now, double ahead) {
    for (int knot = 0; knot < KNOTS.length; knot++) {
      moments[knot] = track.at(now + Math.min(ahead, KNOTS[knot] / 60.0));
    }
    heading = Quaternions.heading(moments[NOW].turn(Sensor.ROOT));
  }

  /**
   * Builds the input for one sample.
   *
   * @param ahead how many seconds of the future may be used
   * @param forearmTwist see {@link SensorSettings#forearmTwist}
   */
  public static float[] around(
      SensorTrack track, PendingFrame sample, double ahead, double forearmTwist) {
    SensorWindow window = new SensorWindow(track, sample.seconds(), ahead);
    window.put(2 * forearmTwist);
    for (float trust : sample.trust()) {
      window.put(2 * (1 - trust));
    }
    window.putPose();
    window.putTurning();
    window.putMovement();
    window.putStrides(track);
    return window.values;
  }

  private void putPose() {
    SensorState now = moments[NOW];
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      putMatrix(Quaternions.between(heading, now.turn(sensor)));
      if (sensor != Sensor.ROOT) {
        putMatrix(Quaternions.between(now.turn(Sensor.ROOT), now.turn(sensor)));
      }
      if (sensor < Sensor.ARMS) {
        putMatrix(Quaternions.between(now.turn(NECK), now.turn(sensor)));
      }
    }
  }

  private void putTurning() {
    for (int knot = 1; knot + 1 < KNOTS.length; knot++) {
      if (knot != NOW) {
        double scale = covered(knot < NOW ? knot : knot - 1) * (2 + 20.0 / Math.abs(KNOTS[knot]));
        for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
          Quaterniond turn =
              Quaternions.between(moments[NOW].turn(sensor), moments[knot].turn(sensor));
          // The sine of the angle, which has no jump at half a turn.
          put(new Vector3d(turn.x, turn.y, turn.z).mul(turn.w * scale));
        }
      }
    }
  }

  private void putMovement() {
    Vector3d[][] paths = new Vector3d[KNOTS.length][];
    for (int knot = 0; knot < KNOTS.length; knot++) {
      paths[knot] = points(moments[knot]);
    }
    removeDrift(paths);
    for (int knot = 0; knot + 1 < KNOTS.length; knot++) {
      put(1 - covered(knot));
      double perSecond = 60.0 / (KNOTS[knot + 1] - KNOTS[knot]);
      for (int point = 0; point < POINTS; point++) {
        Vector3d velocity = new Vector3d(paths[knot + 1][point]).sub(paths[knot][point]);
        Quaterniond axes = point < Sensor.LIMBS ? moments[NOW].turn(point) : heading;
        put(axes.transformInverseUnit(velocity).mul(perSecond * (point == NECK ? 3 : 1.5)));
      }
    }
    for (int limb = 0; limb < Sensor.LIMBS; limb++) {
      putHinge(limb, paths);
    }
  }

  /** Short spans suffer least from bias, and long ones see slow movement. */
  private void putHinge(int limb, Vector3d[][] paths) {
    HingeEvidence evidence = new HingeEvidence(limb, moments[NOW].turn(limb));
    for (int span = 1; span <= HINGE_DOUBTS.length + 1; span++) {
      evidence.add(moments[NOW - span].turn(limb), paths[NOW - span][limb]);
      evidence.add(moments[NOW + span].turn(limb), paths[NOW + span][limb]);
      if (span > 1) {
        for (double value : evidence.summary(HINGE_DOUBTS[span - 2])) {
          put(value);
        }
      }
    }
  }

  private void putStrides(SensorTrack track) {
    double last = moments[KNOTS.length - 1].seconds;
    for (int limb = Sensor.ARMS; limb < Sensor.LIMBS; limb++) {
      StrideEvidence stride =
          new StrideEvidence(track, limb, moments[NOW].seconds, moments[0].seconds, last);
      put(stride.certainty());
      Vector3d present = stride.velocity(-2 / 60.0, 2 / 60.0);
      put(heading.transformInverseUnit(present));
      put(3 * Math.sqrt(present.length()) - 1.5);
      for (int knot = NOW - 2; knot < NOW + 2; knot++) {
        double speed = stride.velocity(KNOTS[knot] / 60.0, KNOTS[knot + 1] / 60.0).length();
        put(covered(knot) * (2 * Math.sqrt(speed) - 1));
      }
      // About what removeDrift takes from the pelvis.
      Vector3d mean = stride.velocity(KNOTS[1] / 60.0, -KNOTS[1] / 60.0);
      put(heading.transformInverseUnit(mean).mul(1.5));
    }
  }

  /**
   * Joints' paths, for sensors worn at the usual places: elbows from shoulders, knees and ankles
   * from hips, and the neck from the pelvis.
   */
  private static Vector3d[] points(SensorState moment) {
    Vector3d[] points = new Vector3d[POINTS];
    Vector3d pelvis = moment.point(Sensor.ROOT, 0, 0, 0.04);
    Vector3d neck = moment.point(NECK, 0, -0.1, 0);
    for (int limb = 0; limb < Sensor.LIMBS; limb++) {
      double side = Sensor.side(limb);
      if (limb < Sensor.ARMS) {
        Vector3d shoulder =
            Quaternions.jomlNlerp(moment.turn(Sensor.ROOT), moment.turn(NECK), 0.4)
                .transformUnit(new Vector3d(0.17 * side, 0, 0))
                .fma(0.2, pelvis)
                .fma(0.8, neck);
        points[limb] = moment.point(limb, -0.18 * side, 0, 0).sub(shoulder);
      } else {
        Vector3d hip = moment.point(Sensor.ROOT, 0.095 * side, 0, 0.04);
        points[limb] = moment.point(limb, 0, 0.2, 0).sub(hip);
        points[limb + 4] = StrideEvidence.ankle(moment, limb).sub(hip);
      }
    }
    points[NECK] = neck.sub(pelvis);
    points[PELVIS] = pelvis;
    return points;
  }

  /**
   * Integration leaves each path's place and velocity unknown. This starts it at the present
   * moment, and takes out its mean velocity over about a second either way.
   */
  private void removeDrift(Vector3d[][] paths) {
    int last = KNOTS.length - 2;
    double span = Math.max(1e-3, moments[last].seconds - moments[1].seconds);
    for (int point = 0; point < POINTS; point++) {
      Vector3d origin = new Vector3d(paths[NOW][point]);
      Vector3d drift = new Vector3d(paths[last][point]).sub(paths[1][point]).div(span);
      for (int knot = 0; knot < KNOTS.length; knot++) {
        paths[knot][point].sub(origin).fma(moments[NOW].seconds - moments[knot].seconds, drift);
      }
    }
  }

  /** The share of the time from a knot to the next that lies in the window. */
  private double covered(int knot) {
    return (moments[knot + 1].seconds - moments[knot].seconds)
        * 60
        / (KNOTS[knot + 1] - KNOTS[knot]);
  }

  private void putMatrix(Quaterniond turn) {
    put(turn.transformUnitPositiveX(new Vector3d()).mul(1.5));
    put(turn.transformUnitPositiveY(new Vector3d()).mul(1.5));
    put(turn.transformUnitPositiveZ(new Vector3d()).mul(1.5));
  }

  private void put(Vector3d vector) {
    put(vector.x);
    put(vector.y);
    put(vector.z);
  }

  /** Bounded, so that wild readings cannot take the network far from what it has seen. */
  private void put(double value) {
    values[filled++] = Math.abs(value) < 1e-4 ? 0 : (float) Math.max(-6, Math.min(6, value));
  }
}
