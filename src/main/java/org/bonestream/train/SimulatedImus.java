package org.bonestream.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.math.Quaternions;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.inertial.ContactPoints;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.train.motion.MotionClip;
import org.bonestream.train.motion.MotionLibrary;
import org.bonestream.train.motion.SmoothNoise;
import org.bonestream.train.motion.SplitMix64;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Simulates six calibrated sensors at 60 Hz, mounted anywhere along their bones on a body of any
 * usual size. Accelerations are second differences of the sensors' positions.
 *
 * @param error scales the orientations' errors: 1 is 2 degrees fixed and 1.5 drifting, per axis
 * @param bias the standard deviation of the accelerations' bias, per axis in m/s², on top of 0.3
 *     m/s² of noise
 * @param forearmTwist the fraction of the hand's twist that the forearm sensors follow
 */
record SimulatedImus(double error, double bias, double forearmTwist) {
  private static final double RATE_HZ = MotionLibrary.FRAMES_PER_SECOND;
  private static final double FIXED_RADIANS = Math.toRadians(2);
  private static final double DRIFTING_RADIANS = Math.toRadians(1.5);
  private static final double NOISE_MPS2 = 0.3;

  /** Returns frames whose arrays the caller may still change. */
  List<Frame> record(MotionClip motion, ContactPoints[] bodies, SplitMix64 random) {
    int frames = motion.frames();
    float[][] orientations = new float[frames][4 * Sensor.COUNT];
    float[][] accelerations = new float[frames][3 * Sensor.COUNT];
    double size = random.uniform(0.88, 1.08);
    // Devices smooth their accelerations more or less.
    int halfWidth = 1 + random.nextInt(4);
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      Vector3d mountingOffset = mountingOffset(sensor, random);
      Quaterniond mountingError =
          Quaternions.fromVector(random.normalVector(error * FIXED_RADIANS));
      SmoothNoise drift =
          new SmoothNoise(random, frames, random.uniform(30, 150), 0, error * DRIFTING_RADIANS);
      SmoothNoise biasDrift =
          new SmoothNoise(random, frames, random.uniform(40, 200), 0.7 * bias, 0.7 * bias);
      Vector3d[] positions = new Vector3d[frames];
      for (int frame = 0; frame < frames; frame++) {
        Quaterniond orientation = trueOrientation(sensor, motion.world()[frame]);
        Vector3d joint = bodies[frame].joint(Sensor.bone(sensor));
        positions[frame] =
            orientation.transformUnit(new Vector3d(mountingOffset)).add(joint).mul(size);
        Pose.store(
            orientation.mul(mountingError).premul(Quaternions.fromVector(drift.at(frame))),
            orientations[frame],
            sensor);
      }
      for (int frame = 0; frame < frames; frame++) {
        Vector3d acceleration =
            acceleration(positions, frame, halfWidth).add(random.normalVector(NOISE_MPS2));
        // Gravity that leaks in through a tilt error is horizontal.
        acceleration.add(biasDrift.at(frame).mul(1, 0.4, 1));
        for (int axis = 0; axis < 3; axis++) {
          accelerations[frame][3 * sensor + axis] = (float) acceleration.get(axis);
        }
      }
    }
    List<Frame> recording = new ArrayList<>();
    for (int frame = 0; frame < frames; frame++) {
      Frame.Data data = new Frame.Inertial(orientations[frame], accelerations[frame], false, "");
      recording.add(new Frame("", "", "", Math.round(frame * 1e6 / RATE_HZ), data));
    }
    return recording;
  }

  /** Makes one sensor drop out of these frames. */
  static void dropOut(int sensor, List<Frame> frames) {
    for (Frame frame : frames) {
      float[] orientations = ((Frame.Inertial) frame.data()).orientations();
      Arrays.fill(orientations, 4 * sensor, 4 * sensor + 4, Float.NaN);
    }
  }

  private Quaterniond trueOrientation(int sensor, Quaterniond[] world) {
    int bone = Sensor.bone(sensor);
    if (sensor >= Sensor.ARMS || forearmTwist == 0) {
      return new Quaterniond(world[bone]);
    }
    double twist = Quaternions.toVector(Quaternions.relative(world[bone], world[bone + 1])).x;
    return Quaternions.fromVector(new Vector3d(forearmTwist * twist, 0, 0)).premul(world[bone]);
  }

  /** A random offset from the bone's joint to the sensor in the T-pose, in metres. */
  private static Vector3d mountingOffset(int sensor, SplitMix64 random) {
    Vector3d jitter = random.normalVector(0.02);
    return switch (Sensor.ALL.get(sensor)) {
      case LEFT_FOREARM, RIGHT_FOREARM ->
          jitter.add(Sensor.side(sensor) * random.uniform(0.11, 0.25), 0, 0);
      case LEFT_SHIN, RIGHT_SHIN -> jitter.add(0, -random.uniform(0.05, 0.36), 0.01);
      case HEAD -> jitter.add(0, random.uniform(0.03, 0.17), random.normal(0.03));
      case PELVIS -> jitter.add(0, random.uniform(0, 0.08), -random.uniform(0, 0.12));
    };
  }

  private static Vector3d acceleration(Vector3d[] positions, int frame, int maxHalfWidth) {
    if (positions.length < 3) {
      return new Vector3d();
    }
    int at = Math.max(1, Math.min(positions.length - 2, frame));
    int halfWidth = Math.min(maxHalfWidth, Math.min(at, positions.length - 1 - at));
    return new Vector3d(positions[at - halfWidth])
        .add(positions[at + halfWidth])
        .fma(-2, positions[at])
        .mul(RATE_HZ * RATE_HZ / (halfWidth * halfWidth));
  }
}
