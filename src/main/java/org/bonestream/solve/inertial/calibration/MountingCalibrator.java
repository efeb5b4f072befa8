package org.bonestream.solve.inertial.calibration;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.solve.inertial.SensorSettings;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * Reads sensor frames by one set of conventions, and calibrates raw frames from marked ones. The
 * {@code align} frames give the rotation from model space to the sensors' global frame. The {@code
 * tpose} frames give each sensor's mounting on its bone, and its acceleration at rest. These are
 * the two steps of TransPose's live demo (Yi, Zhou and Xu, 2021).
 */
final class MountingCalibrator implements Stateful {
  private static final String ALIGN = "align";
  private static final String TPOSE = "tpose";

  /** Marked frames further apart than this belong to separate attempts. */
  private static final long RUN_GAP_US = 2_000_000;

  private final SensorSettings settings;

  /** Each sensor's mean over the latest run of {@code align} frames. */
  private final List<StaticMean> alignRun = emptyMeans();

  /** Each sensor's mean over the latest run of {@code tpose} frames. */
  private final List<StaticMean> tposeRun = emptyMeans();

  /** For each sensor, the {@code align} mean of the calibration in force. */
  private final List<StaticMean> alignments = emptyMeans();

  /** For each sensor, the {@code tpose} mean of the calibration in force. */
  private final List<StaticMean> tposes = emptyMeans();

  private String mark = "";
  private long markUs;
  private boolean movementReported;

  MountingCalibrator(SensorSettings settings) {
    this.settings = settings;
  }

  /** The reading in model space, or null for a marked frame. */
  @Nullable ImuReading accept(Frame.Inertial data, long timeUs, Consumer<String> warn) {
    ImuReading reading = new ImuReading(data, settings);
    if (!data.calibrate().isEmpty()) {
      acceptMarked(data.calibrate(), timeUs, reading, warn);
      return null;
    }
    if (data.raw() && !isCalibrated()) {
      throw new BadInputException(
          "raw sensor frame with no calibration: send frames marked \"calibrate\": \"align\" and"
              + " then \"calibrate\": \"tpose\" first");
    }
    endRun(warn);
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      if (data.raw()) {
        calibrate(sensor, reading);
      } else if (settings.gravity() && reading.present[sensor]) {
        reading.accelerations[sensor].y -= ImuReading.GRAVITY_MPS2;
      }
    }
    return reading;
  }

  private boolean isCalibrated() {
    return tposes.stream().anyMatch(sensor -> !sensor.isEmpty());
  }

  private void acceptMarked(String kind, long timeUs, ImuReading reading, Consumer<String> warn) {
    boolean align = kind.equals(ALIGN);
    if (!align && !kind.equals(TPOSE)) {
      throw new BadInputException("calibrate must be \"align\" or \"tpose\"");
    }
    if (!align && alignRun.stream().allMatch(StaticMean::isEmpty)) {
      throw new BadInputException(
          "tpose frame with no calibration of the axes: send frames marked \"calibrate\":"
              + " \"align\" first, with a reading from the first sensor");
    }
    List<StaticMean> run = align ? alignRun : tposeRun;
    if (!kind.equals(mark) || Math.abs((double) timeUs - (double) markUs) > RUN_GAP_US) {
      run.forEach(StaticMean::clear);
      movementReported = false;
    }
    mark = kind;
    markUs = timeUs;
    for (int sensor = 0; sensor < (align && !settings.alignAll() ? 1 : Sensor.COUNT); sensor++) {
      if (!reading.present[sensor]) {
        continue;
      }
      boolean moved =
          run.get(sensor).add(reading.orientations[sensor], reading.accelerations[sensor]);
      if (moved && !movementReported) {
        movementReported = true;
        warn.accept(
            "the %s sensor moved during the %s calibration: hold still and calibrate again"
                .formatted(Sensor.label(sensor), kind));
      }
      StaticMean alignment = alignRun.get(settings.alignAll() ? sensor : 0);
      if (!align && !alignment.isEmpty()) {
        alignments.get(sensor).copy(alignment);
        tposes.get(sensor).copy(tposeRun.get(sensor));
      }
    }
  }

  private void endRun(Consumer<String> warn) {
    if (mark.equals(ALIGN) && isCalibrated()) {
      warn.accept("align frames were not followed by tpose frames, so the old calibration stays");
    } else if (mark.equals(TPOSE)) {
      List<Vector3d> atRest = new ArrayList<>();
      for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
        if (tposeRun.get(sensor).isEmpty() || tposes.get(sensor).isEmpty()) {
          warn.accept(
              "the %s sensor gave no reading during calibration: calibrate again"
                  .formatted(Sensor.label(sensor)));
        } else {
          Vector3d acceleration = tposes.get(sensor).acceleration();
          atRest.add(alignments.get(sensor).orientation().transformInverseUnit(acceleration));
        }
      }
      ConventionWarning.atRest(atRest).map(ConventionWarning::message).ifPresent(warn);
    }
    mark = "";
  }

  private void calibrate(int sensor, ImuReading reading) {
    StaticMean atRest = tposes.get(sensor);
    reading.present[sensor] &= !atRest.isEmpty();
    if (reading.present[sensor]) {
      Quaterniond modelToGlobal = alignments.get(sensor).orientation();
      modelToGlobal.transformInverseUnit(reading.accelerations[sensor].sub(atRest.acceleration()));
      Quaterniond offset = atRest.orientation().conjugate().mul(modelToGlobal);
      reading.orientations[sensor].premul(modelToGlobal.conjugate()).mul(offset);
    }
  }

  private static List<StaticMean> emptyMeans() {
    return Stream.generate(StaticMean::new).limit(Sensor.COUNT).toList();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    for (List<StaticMean> group : List.of(alignRun, tposeRun, alignments, tposes)) {
      for (StaticMean sensor : group) {
        sensor.transfer(io);
      }
    }
    mark = io.text(mark);
    markUs = io.longInteger(markUs);
    movementReported = io.flag(movementReported);
  }
}
