package org.bonestream.solve.inertial;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.settings.Settings;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.SyntheticMotion;
import org.bonestream.solve.TruePose;
import org.bonestream.testing.InProcessConverter;
import org.joml.Matrix3d;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * A simulated device with conventions of its own, which turns calibrated frames into what it would
 * send.
 */
public final class FakeImus {
  private static final int RATE_HZ = 60;
  private static final long STEP_US = 16_667;

  private final List<String> conventions;
  private final Quaterniond[] globals = new Quaterniond[Sensor.COUNT];
  private final Quaterniond[] mountings = new Quaterniond[Sensor.COUNT];

  /**
   * Creates a device whose global frame and mountings are random if it is raw.
   *
   * @param conventions any of raw, gravity, wxyz, rows, columns, left, g, sensor, and headings for
   *     sensors that each have their own north
   */
  public FakeImus(String conventions, long seed) {
    this.conventions = List.of(conventions.split(" ", -1));
    Random random = new Random(seed);
    Quaterniond global = has("raw") ? randomRotation(random) : new Quaterniond();
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      globals[sensor] = new Quaterniond(global).rotateY(has("headings") ? 1.3 * sensor : 0);
      mountings[sensor] = has("raw") ? randomRotation(random) : new Quaterniond();
    }
  }

  /** The settings that words such as {@code gravity=true handedness=left} give. */
  public static Settings settings(String words) {
    return InProcessConverter.settings(
        Stream.of(words.split(" ", -1))
            .filter(word -> !word.isEmpty())
            .flatMap(word -> Stream.of("--set", "sensors." + word))
            .toArray(String[]::new));
  }

  /** Calibrated frames of someone who stands in a T-pose. */
  public static List<Frame> standing(int frames) {
    float[] orientations = new float[4 * Sensor.COUNT];
    for (int w = 3; w < orientations.length; w += 4) {
      orientations[w] = 1;
    }
    List<Frame> still = new ArrayList<>();
    for (int frame = 0; frame < frames; frame++) {
      Frame.Data data =
          new Frame.Inertial(orientations.clone(), new float[3 * Sensor.COUNT], false, "");
      still.add(new Frame("p", "", "", frame * STEP_US, data));
    }
    return still;
  }

  /**
   * The calibrated frames of a motion at 60 Hz, from sensors halfway along the forearms and shins.
   * Each sensor has a fixed error of 2 degrees and 0.3 m/s² of noise, per axis.
   */
  public static List<Frame> capture(SyntheticMotion motion) {
    Random random = new Random(motion.name().hashCode());
    Quaterniond[] errors = new Quaterniond[Sensor.COUNT];
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      Vector3d error = gaussian(random, Math.toRadians(2));
      errors[sensor] = new Quaterniond().rotationXYZ(error.x, error.y, error.z);
    }
    List<Pose> poses = motion.poses(RATE_HZ);
    List<Frame> frames = new ArrayList<>();
    for (int frame = 0; frame < poses.size(); frame++) {
      float[] orientations = new float[4 * Sensor.COUNT];
      float[] accelerations = new float[3 * Sensor.COUNT];
      int middle = Math.max(2, Math.min(poses.size() - 3, frame));
      for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
        Pose.store(
            poses.get(frame).worldRotations()[Sensor.bone(sensor)].mul(errors[sensor]),
            orientations,
            sensor);
        Vector3d acceleration =
            position(poses.get(middle - 2), sensor)
                .add(position(poses.get(middle + 2), sensor))
                .fma(-2, position(poses.get(middle), sensor))
                .mul(RATE_HZ * RATE_HZ / 4.0)
                .add(gaussian(random, 0.3));
        for (int axis = 0; axis < 3; axis++) {
          accelerations[3 * sensor + axis] = (float) acceleration.get(axis);
        }
      }
      frames.add(
          new Frame(
              "p",
              "",
              "",
              poses.get(frame).timestampUs(),
              new Frame.Inertial(orientations, accelerations, false, "")));
    }
    return frames;
  }

  private static Vector3d position(Pose pose, int sensor) {
    Vector3d[] joints = TruePose.BODY.positions(pose);
    int bone = Sensor.bone(sensor);
    return sensor < Sensor.LIMBS ? joints[bone].lerp(joints[bone + 1], 0.5) : joints[bone];
  }

  private static Vector3d gaussian(Random random, double deviation) {
    return new Vector3d(random.nextGaussian(), random.nextGaussian(), random.nextGaussian())
        .mul(deviation);
  }

  public static Frame.Inertial data(Frame frame) {
    return (Frame.Inertial) frame.data();
  }

  public static Quaterniond orientation(Frame frame, int sensor) {
    float[] orientations = data(frame).orientations();
    int at = 4 * sensor;
    return new Quaterniond(
            orientations[at], orientations[at + 1], orientations[at + 2], orientations[at + 3])
        .normalize();
  }

  public static Vector3d acceleration(Frame frame, int sensor) {
    float[] accelerations = data(frame).accelerations();
    return new Vector3d(
        accelerations[3 * sensor], accelerations[3 * sensor + 1], accelerations[3 * sensor + 2]);
  }

  /** The frames, after marked ones if the device is raw. */
  public List<Frame> send(List<Frame> calibrated) {
    List<Frame> sent = new ArrayList<>();
    for (String mark : has("raw") ? List.of("align", "tpose") : List.<String>of()) {
      standing(20).forEach(frame -> sent.add(send(frame, mark)));
    }
    calibrated.forEach(frame -> sent.add(send(frame, "")));
    return sent;
  }

  public Frame send(Frame frame, String mark) {
    int width = has("rows") || has("columns") ? 9 : 4;
    float[] orientations = new float[width * Sensor.COUNT];
    float[] accelerations = new float[3 * Sensor.COUNT];
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      boolean aligned = mark.equals("align") && (sensor == 0 || has("headings"));
      Quaterniond orientation = orientation(frame, sensor).premul(globals[sensor]);
      orientation.mul(aligned ? new Quaterniond() : mountings[sensor]);
      Vector3d acceleration = acceleration(frame, sensor).add(0, has("gravity") ? 9.81 : 0, 0);
      globals[sensor].transform(acceleration).div(has("g") ? 9.80665 : 1);
      if (has("sensor")) {
        orientation.transformInverse(acceleration);
      }
      if (has("left")) {
        Matrix3d mirror = new Matrix3d().scaling(-1, 1, 1);
        orientation.setFromNormalized(new Matrix3d(mirror).rotate(orientation).mul(mirror));
        mirror.transform(acceleration);
      }
      System.arraycopy(serialize(orientation), 0, orientations, width * sensor, width);
      for (int axis = 0; axis < 3; axis++) {
        accelerations[3 * sensor + axis] = (float) acceleration.get(axis);
      }
    }
    return frame.with(new Frame.Inertial(orientations, accelerations, has("raw"), mark));
  }

  private float[] serialize(Quaterniond orientation) {
    if (has("rows") || has("columns")) {
      Matrix3d matrix = new Matrix3d().set(orientation);
      return (has("rows") ? matrix.transpose() : matrix).get(new float[9]);
    }
    return has("wxyz")
        ? new float[] {
          (float) orientation.w, (float) orientation.x, (float) orientation.y, (float) orientation.z
        }
        : new float[] {
          (float) orientation.x, (float) orientation.y, (float) orientation.z, (float) orientation.w
        };
  }

  private boolean has(String convention) {
    return conventions.contains(convention);
  }

  public static Quaterniond randomRotation(Random random) {
    return new Quaterniond(
            random.nextGaussian(),
            random.nextGaussian(),
            random.nextGaussian(),
            random.nextGaussian())
        .normalize();
  }
}
