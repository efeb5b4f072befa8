package org.bonestream.solve.inertial;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.solve.inertial.calibration.ImuReading;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** The sensors' recent past, which can be read at any time and so at any sample rate. */
public final class SensorTrack implements Stateful {
  private final DropoutFiller standIns = new DropoutFiller();
  private final List<SensorState> moments = new ArrayList<>();
  private final double[] velocities = new double[3 * Sensor.COUNT];
  private final double[] accelerations = new double[3 * Sensor.COUNT];

  /**
   * Appends a calibrated frame.
   *
   * @param stepSeconds since the frame before, above zero
   */
  public PendingFrame add(Frame frame, double stepSeconds) {
    ImuReading reading = ImuReading.calibrated(frame);
    standIns.fill(reading, stepSeconds);
    SensorState before = moments.isEmpty() ? new SensorState() : moments.get(moments.size() - 1);
    double step = moments.isEmpty() ? 0 : stepSeconds;
    SensorState moment = new SensorState();
    moment.seconds = before.seconds + step;
    int missing = 0;
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      Vector3d place = before.place(sensor);
      for (int axis = 0, at = 3 * sensor; axis < 3; axis++, at++) {
        double halfway = velocities[at] + accelerations[at] * step / 2;
        place.setComponent(axis, place.get(axis) + halfway * step);
        accelerations[at] = reading.accelerations[sensor].get(axis);
        velocities[at] = halfway + accelerations[at] * step / 2;
      }
      moment.set(sensor, reading.orientations[sensor], place);
      missing |= reading.present[sensor] ? 0 : 1 << sensor;
    }
    moments.add(moment);
    return new PendingFrame(
        frame.timestampUs(), moment.seconds, standIns.trust(), missing, reading.features());
  }

  /** The six orientations at a time. */
  public Quaterniond[] turns(double seconds) {
    SensorState moment = at(seconds);
    Quaterniond[] turns = new Quaterniond[Sensor.COUNT];
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      turns[sensor] = moment.turn(sensor);
    }
    return turns;
  }

  double lastSeconds() {
    return moments.get(moments.size() - 1).seconds;
  }

  /** Interpolated; a time outside the track gives its nearer end. */
  SensorState at(double seconds) {
    int index = lastNotAfter(seconds);
    SensorState before = moments.get(index);
    if (index + 1 == moments.size() || seconds - before.seconds < 1e-5) {
      return before;
    }
    SensorState after = moments.get(index + 1);
    return after.seconds - seconds < 1e-5 ? after : before.towards(after, seconds);
  }

  void forgetBefore(double seconds) {
    moments.subList(0, lastNotAfter(seconds)).clear();
  }

  private int lastNotAfter(double seconds) {
    int low = 0;
    int high = moments.size() - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (moments.get(middle).seconds <= seconds) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    standIns.transfer(io);
    io.list(moments, SensorState::new);
    io.numbers(velocities);
    io.numbers(accelerations);
  }
}
