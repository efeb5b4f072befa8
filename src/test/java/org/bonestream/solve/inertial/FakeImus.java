package org.bonestream.solve.inertial;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.settings.Settings;
import org.bonestream.testing.InProcessConverter;
import org.joml.Matrix3d;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** A set of sensors with its own habits, which turns calibrated frames into what it would send. */
final class FakeImus {
  static final long STEP_US = 16_667;

  private final List<String> habits;
  private final Quaterniond[] globals = new Quaterniond[Sensor.COUNT];
  private final Quaterniond[] mountings = new Quaterniond[Sensor.COUNT];

  /**
   * Straps a device on.
   *
   * @param habits any of raw, gravity, wxyz, rows, columns, left, g, sensor, and headings for
   *     sensors that each have their own north
   */
  FakeImus(String habits, long seed) {
    this.habits = List.of(habits.split(" ", -1));
    Random random = new Random(seed);
    Quaterniond global = has("raw") ? anyTurn(random) : new Quaterniond();
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      globals[sensor] = new Quaterniond(global).rotateY(has("headings") ? 1.3 * sensor : 0);
      mountings[sensor] = has("raw") ? anyTurn(random) : new Quaterniond();
    }
  }

  /** The settings that words such as {@code gravity=true handedness=left} give. */
  static Settings settings(String words) {
    return InProcessConverter.settings(
        Stream.of(words.split(" ", -1))
            .filter(word -> !word.isEmpty())
            .flatMap(word -> Stream.of("--set", "sensors." + word))
            .toArray(String[]::new));
  }

  /** Calibrated frames of someone who stands in a T-pose. */
  static List<Frame> standing(int frames) {
    float[] turns = new float[4 * Sensor.COUNT];
    for (int w = 3; w < turns.length; w += 4) {
      turns[w] = 1;
    }
    List<Frame> still = new ArrayList<>();
    for (int frame = 0; frame < frames; frame++) {
      Frame.Data data = new Frame.Inertial(turns.clone(), new float[3 * Sensor.COUNT], false, "");
      still.add(new Frame("p", "", "", frame * STEP_US, data));
    }
    return still;
  }

  static Frame.Inertial data(Frame frame) {
    return (Frame.Inertial) frame.data();
  }

  static Quaterniond turn(Frame frame, int sensor) {
    float[] turns = data(frame).orientations();
    int at = 4 * sensor;
    return new Quaterniond(turns[at], turns[at + 1], turns[at + 2], turns[at + 3]).normalize();
  }

  static Vector3d push(Frame frame, int sensor) {
    float[] pushes = data(frame).accelerations();
    return new Vector3d(pushes[3 * sensor], pushes[3 * sensor + 1], pushes[3 * sensor + 2]);
  }

  /** The frames, after marked ones if the device is raw. */
  List<Frame> send(List<Frame> calibrated) {
    List<Frame> sent = new ArrayList<>();
    for (String mark : has("raw") ? List.of("align", "tpose") : List.<String>of()) {
      standing(20).forEach(frame -> sent.add(send(frame, mark)));
    }
    calibrated.forEach(frame -> sent.add(send(frame, "")));
    return sent;
  }

  Frame send(Frame frame, String mark) {
    int width = has("rows") || has("columns") ? 9 : 4;
    float[] turns = new float[width * Sensor.COUNT];
    float[] pushes = new float[3 * Sensor.COUNT];
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      boolean laid = mark.equals("align") && (sensor == 0 || has("headings"));
      Quaterniond turn = turn(frame, sensor).premul(globals[sensor]);
      turn.mul(laid ? new Quaterniond() : mountings[sensor]);
      Vector3d push = push(frame, sensor).add(0, has("gravity") ? 9.81 : 0, 0);
      globals[sensor].transform(push).div(has("g") ? 9.80665 : 1);
      if (has("sensor")) {
        turn.transformInverse(push);
      }
      if (has("left")) {
        Matrix3d mirror = new Matrix3d().scaling(-1, 1, 1);
        turn.setFromNormalized(new Matrix3d(mirror).rotate(turn).mul(mirror));
        mirror.transform(push);
      }
      System.arraycopy(listed(turn), 0, turns, width * sensor, width);
      for (int axis = 0; axis < 3; axis++) {
        pushes[3 * sensor + axis] = (float) push.get(axis);
      }
    }
    return frame.with(new Frame.Inertial(turns, pushes, has("raw"), mark));
  }

  private float[] listed(Quaterniond turn) {
    if (has("rows") || has("columns")) {
      Matrix3d matrix = new Matrix3d().set(turn);
      return (has("rows") ? matrix.transpose() : matrix).get(new float[9]);
    }
    return has("wxyz")
        ? new float[] {(float) turn.w, (float) turn.x, (float) turn.y, (float) turn.z}
        : new float[] {(float) turn.x, (float) turn.y, (float) turn.z, (float) turn.w};
  }

  private boolean has(String habit) {
    return habits.contains(habit);
  }

  static Quaterniond anyTurn(Random random) {
    return new Quaterniond(
            random.nextGaussian(),
            random.nextGaussian(),
            random.nextGaussian(),
            random.nextGaussian())
        .normalize();
  }
}
