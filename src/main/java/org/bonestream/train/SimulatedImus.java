package org.bonestream.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.math.Quaternions;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.solve.inertial.Soles;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Simulates six calibrated sensors at 60 Hz, strapped anywhere along their bones on a body of any
 * usual size.
 *
 * @param error scales the orientations' errors: 1 is 2 degrees fixed and 1.5 drifting, per axis
 * @param bias of the accelerations, per axis in m/s², on top of 0.3 m/s² of noise
 * @param forearmTwist the share of the hand's twist that the forearm sensors follow
 */
record SimulatedImus(double error, double bias, double forearmTwist) {
  private static final double RATE = MotionLibrary.FRAMES_PER_SECOND;
  private static final double FIXED_RADIANS = Math.toRadians(2);
  private static final double DRIFTING_RADIANS = Math.toRadians(1.5);
  private static final double NOISE_MPS2 = 0.3;

  /** Returns frames whose arrays the caller may still change. */
  List<Frame> record(MotionClip motion, Soles[] bodies, SplitMix64 dice) {
    int frames = motion.frames();
    float[][] turns = new float[frames][4 * Sensor.COUNT];
    float[][] pushes = new float[frames][3 * Sensor.COUNT];
    double size = dice.between(0.88, 1.08);
    // Devices smooth their accelerations more or less.
    int reach = 1 + dice.below(4);
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      Vector3d strap = strap(sensor, dice);
      Quaterniond askew = Quaternions.fromVector(dice.vector(error * FIXED_RADIANS));
      SmoothNoise drift =
          new SmoothNoise(dice, frames, dice.between(30, 150), 0, error * DRIFTING_RADIANS);
      SmoothNoise offset =
          new SmoothNoise(dice, frames, dice.between(40, 200), 0.7 * bias, 0.7 * bias);
      Vector3d[] places = new Vector3d[frames];
      for (int frame = 0; frame < frames; frame++) {
        Quaterniond turn = mounted(sensor, motion.world()[frame]);
        Vector3d joint = bodies[frame].joint(Sensor.bone(sensor));
        places[frame] = turn.transformUnit(new Vector3d(strap)).add(joint).mul(size);
        Pose.store(
            turn.mul(askew).premul(Quaternions.fromVector(drift.at(frame))), turns[frame], sensor);
      }
      for (int frame = 0; frame < frames; frame++) {
        Vector3d push = acceleration(places, frame, reach).add(dice.vector(NOISE_MPS2));
        // Gravity that leaks through a wrong tilt is level.
        push.add(offset.at(frame).mul(1, 0.4, 1));
        for (int axis = 0; axis < 3; axis++) {
          pushes[frame][3 * sensor + axis] = (float) push.get(axis);
        }
      }
    }
    List<Frame> recording = new ArrayList<>();
    for (int frame = 0; frame < frames; frame++) {
      Frame.Data data = new Frame.Inertial(turns[frame], pushes[frame], false, "");
      recording.add(new Frame("", "", "", Math.round(frame * 1e6 / RATE), data));
    }
    return recording;
  }

  /** Makes one sensor drop out of these frames. */
  static void lose(int sensor, List<Frame> frames) {
    for (Frame frame : frames) {
      float[] turns = ((Frame.Inertial) frame.data()).orientations();
      Arrays.fill(turns, 4 * sensor, 4 * sensor + 4, Float.NaN);
    }
  }

  private Quaterniond mounted(int sensor, Quaterniond[] world) {
    int bone = Sensor.bone(sensor);
    if (sensor >= Sensor.ARMS || forearmTwist == 0) {
      return new Quaterniond(world[bone]);
    }
    double twist = Quaternions.toVector(Quaternions.between(world[bone], world[bone + 1])).x;
    return Quaternions.fromVector(new Vector3d(forearmTwist * twist, 0, 0)).premul(world[bone]);
  }

  /** From the bone's joint to the sensor in the T-pose, in metres. */
  private static Vector3d strap(int sensor, SplitMix64 dice) {
    Vector3d aside = dice.vector(0.02);
    return switch (Sensor.ALL.get(sensor)) {
      case LEFT_FOREARM, RIGHT_FOREARM ->
          aside.add(Sensor.side(sensor) * dice.between(0.11, 0.25), 0, 0);
      case LEFT_SHIN, RIGHT_SHIN -> aside.add(0, -dice.between(0.05, 0.36), 0.01);
      case HEAD -> aside.add(0, dice.between(0.03, 0.17), dice.normal(0.03));
      case PELVIS -> aside.add(0, dice.between(0, 0.08), -dice.between(0, 0.12));
    };
  }

  private static Vector3d acceleration(Vector3d[] places, int frame, int widest) {
    if (places.length < 3) {
      return new Vector3d();
    }
    int at = Math.max(1, Math.min(places.length - 2, frame));
    int reach = Math.min(widest, Math.min(at, places.length - 1 - at));
    return new Vector3d(places[at - reach])
        .add(places[at + reach])
        .fma(-2, places[at])
        .mul(RATE * RATE / (reach * reach));
  }
}
