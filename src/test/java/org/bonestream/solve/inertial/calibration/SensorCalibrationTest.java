package org.bonestream.solve.inertial.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.common.state.StateIo;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.SyntheticMotion;
import org.bonestream.solve.inertial.FakeImus;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.solve.inertial.SensorSettings;
import org.bonestream.testing.InProcessConverter;
import org.bonestream.testing.ReferenceData;
import org.joml.Quaterniond;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class SensorCalibrationTest {
  private final List<String> warnings = new ArrayList<>();
  private SensorCalibration calibration = new SensorCalibration(SensorSettings.DEFAULTS);

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "plain, ''",
    "wxyz, quaternion_order=wxyz",
    "rows, ''",
    "columns, matrix_order=columns",
    "left, handedness=left",
    "g gravity, acceleration_unit=g gravity=true",
    "sensor gravity, acceleration_frame=sensor gravity=true",
    "raw, ''",
    "raw gravity, ''",
    "raw gravity rows sensor, acceleration_frame=sensor",
    "raw gravity headings, align_all=true",
    "raw gravity wxyz left g sensor, quaternion_order=wxyz handedness=left acceleration_unit=g"
        + " acceleration_frame=sensor",
  })
  void theRightSettingsUndoADevicesConventions(String conventions, String settings) {
    calibration = new SensorCalibration(FakeImus.settings(settings).sensors());
    assertSame(calibrate(new FakeImus(conventions, 1).send(randomFrames())), randomFrames());
    assertThat(warnings).isEmpty();
  }

  @Test
  void calibratesAgainInMidStream() {
    calibrate(new FakeImus("raw gravity", 1).send(randomFrames()));
    assertSame(calibrate(new FakeImus("raw gravity", 2).send(randomFrames())), randomFrames());
    assertThat(warnings).isEmpty();
  }

  @Test
  void keepsTheOldCalibrationUntilANewOneIsWhole() {
    FakeImus device = new FakeImus("raw gravity", 1);
    List<Frame> sent = device.send(randomFrames());
    calibrate(sent);
    calibrate(List.of(new FakeImus("raw", 2).send(FakeImus.standing(1).get(0), "align")));
    assertSame(calibrate(sent.subList(40, sent.size())), randomFrames());
    assertThat(warnings).singleElement().asString().contains("old calibration stays");
  }

  @Test
  void goesOnFromSavedStateAtAnyFrame() throws IOException {
    List<Frame> calibrated = new ArrayList<>();
    for (Frame frame : new FakeImus("raw gravity", 1).send(randomFrames())) {
      calibrated.addAll(calibrate(List.of(frame)));
      calibration =
          StateIo.restore(
              new SensorCalibration(SensorSettings.DEFAULTS), StateIo.save(calibration));
    }
    assertSame(calibrated, randomFrames());
  }

  @Test
  void refusesRawFramesUntilBothStepsAreDone() {
    List<Frame> sent = new FakeImus("raw", 1).send(randomFrames());
    assertRefused(sent.get(40), "no calibration");
    assertRefused(sent.get(20), "\"align\" first");
    calibrate(sent.subList(0, 20));
    assertRefused(sent.get(40), "no calibration");
    assertRefused(new FakeImus("raw", 1).send(sent.get(0), "apose"), "\"align\" or \"tpose\"");
  }

  @Test
  void refusesAMatrixThatIsNoRotation() {
    Frame frame = new FakeImus("rows", 1).send(FakeImus.standing(1)).get(0);
    FakeImus.data(frame).orientations()[9 * 4] = -1;
    assertRefused(frame, "head sensor is not a rotation matrix");
  }

  @Test
  void reportsMovementDuringCalibrationOnce() {
    FakeImus device = new FakeImus("raw gravity", 1);
    calibrate(device.send(List.of()).subList(0, 20));
    List<Frame> posing = FakeImus.standing(30);
    for (int frame = 0; frame < posing.size(); frame++) {
      Quaterniond sinking = new Quaterniond().rotationZ(Math.toRadians(frame));
      Pose.store(sinking, FakeImus.data(posing.get(frame)).orientations(), 1);
      calibrate(List.of(device.send(posing.get(frame), "tpose")));
    }
    assertThat(warnings).singleElement().asString().contains("right forearm", "moved", "tpose");
  }

  @Test
  void takesZerosAndNaNForALostSensor() {
    Frame frame = FakeImus.standing(1).get(0);
    Arrays.fill(FakeImus.data(frame).orientations(), 0, 4, 0);
    FakeImus.data(frame).accelerations()[3] = Float.NaN;
    assertThat(ImuReading.calibrated(calibrate(List.of(frame)).get(0)).present)
        .containsExactly(false, false, true, true, true, true);
  }

  @ParameterizedTest(name = "{0} read as {1}")
  @CsvSource({
    "wxyz, '', quaternion_order",
    "plain, quaternion_order=wxyz, quaternion_order",
    "gravity, '', sensors.gravity to true",
    "plain, gravity=true, check sensors.gravity",
    "gravity g, '', acceleration_unit to g",
    "gravity, acceleration_unit=g, acceleration_unit to mps2",
    "plain, sample_rate=100, sample_rate",
    "raw gravity g, '', acceleration_unit to g",
    "raw gravity, acceleration_unit=g, acceleration_unit to mps2",
    "raw gravity sensor, '', acceleration_frame",
    "raw gravity wxyz, '', quaternion_order",
    "raw gravity headings sensor wxyz, '', quaternion_order",
  })
  void standingStillShowsWrongSettings(String conventions, String settings, String advice) {
    calibration = new SensorCalibration(FakeImus.settings(settings).sensors());
    calibrate(new FakeImus(conventions, 1).send(FakeImus.standing(130)));
    assertThat(warnings).singleElement().asString().contains(advice);
  }

  /** A device's conventions, the settings that misread them, and the setting to be named. */
  static Stream<Arguments> mistakesThatNeedMovement() {
    return Stream.of(
        arguments("g", "", "acceleration_unit to g"),
        arguments("plain", "acceleration_unit=g", "acceleration_unit to mps2"),
        arguments("sensor", "", "acceleration_frame"),
        arguments("plain", "acceleration_frame=sensor", "acceleration_frame"),
        arguments("sensor gravity", "gravity=true", "acceleration_frame"),
        arguments("columns", "", "matrix_order"),
        arguments("left", "", "handedness"),
        arguments("raw sensor", "", "acceleration_frame"),
        arguments("raw wxyz", "", "quaternion_order"));
  }

  @ParameterizedTest(name = "{0} read as {1}")
  @MethodSource("mistakesThatNeedMovement")
  void movementShowsWrongSettings(String conventions, String settings, String advice) {
    assertAdvised(FakeImus.capture(SyntheticMotion.DANCE), conventions, settings, advice);
  }

  @ParameterizedTest(name = "{0} read as {1}")
  @MethodSource("mistakesThatNeedMovement")
  @Tag(ReferenceData.TAG)
  void aRealRecordingShowsWrongSettings(String conventions, String settings, String advice) {
    assertAdvised(calibrate(realRecording()), conventions, settings, advice);
  }

  private void assertAdvised(
      List<Frame> calibrated, String conventions, String settings, String advice) {
    calibration = new SensorCalibration(FakeImus.settings(settings).sensors());
    calibrate(new FakeImus(conventions, 1).send(calibrated));
    assertThat(warnings).anyMatch(warning -> warning.contains(advice));
  }

  @ParameterizedTest
  @EnumSource
  void soundMovementDrawsNoWarning(SyntheticMotion motion) {
    List<Frame> frames = FakeImus.capture(motion);
    assertThat(calibrate(frames)).hasSameSizeAs(frames);
    assertThat(warnings).isEmpty();
  }

  @Test
  void noticesTimestampsInMilliseconds() {
    for (Frame frame : FakeImus.standing(60)) {
      calibrate(List.of(new Frame("p", "", "", frame.timestampUs() / 1000, frame.data())));
    }
    assertThat(warnings).singleElement().asString().contains("microseconds");
  }

  @Test
  @Tag(ReferenceData.TAG)
  void aSoundRealRecordingDrawsNoWarning() {
    assertThat(calibrate(realRecording())).hasSize(1760);
    assertThat(warnings).isEmpty();
  }

  private static List<Frame> realRecording() {
    return InProcessConverter.frames(ReferenceData.path("data/imu/transpose_example"));
  }

  private List<Frame> calibrate(List<Frame> frames) {
    return frames.stream()
        .map(frame -> calibration.accept(frame, warnings::add))
        .filter(Objects::nonNull)
        .toList();
  }

  private void assertRefused(Frame frame, String cause) {
    assertThatThrownBy(() -> calibration.accept(frame, warnings::add))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  /** Too few random frames for any verdict on the conventions. */
  private static List<Frame> randomFrames() {
    Random random = new Random(7);
    List<Frame> frames = FakeImus.standing(20);
    for (Frame frame : frames) {
      for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
        Pose.store(FakeImus.randomRotation(random), FakeImus.data(frame).orientations(), sensor);
      }
      for (int i = 0; i < 3 * Sensor.COUNT; i++) {
        FakeImus.data(frame).accelerations()[i] = (float) (10 * random.nextGaussian());
      }
    }
    return frames;
  }

  private static void assertSame(List<Frame> actual, List<Frame> expected) {
    assertThat(actual).hasSameSizeAs(expected);
    for (int i = 0; i < actual.size(); i++) {
      for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
        double dot =
            FakeImus.orientation(actual.get(i), sensor)
                .dot(FakeImus.orientation(expected.get(i), sensor));
        assertThat(Math.toDegrees(2 * Math.acos(Math.min(1, Math.abs(dot))))).isLessThan(0.01);
        assertThat(
                FakeImus.acceleration(actual.get(i), sensor)
                    .distance(FakeImus.acceleration(expected.get(i), sensor)))
            .isLessThan(0.01);
      }
    }
  }
}
