package org.bonestream.solve.body;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.bonestream.skeleton.Bone.HEAD;
import static org.bonestream.skeleton.Bone.HIPS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.bonestream.solve.Smoothing;
import org.bonestream.solve.SyntheticCamera;
import org.bonestream.solve.TruePose;
import org.bonestream.testing.InProcessConverter.Take;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What one camera does not show directly: its lens, and the performer's true size. */
class LensAndHeightTest {
  private static final double SECONDS = 7;

  private static SyntheticCamera walkToTheCamera() {
    return new SyntheticCamera(SECONDS, time -> TruePose.walking(time).moved(0, 0, -5.5))
        .noise(0.003);
  }

  private static double travel(Take take) {
    return SyntheticCamera.joint(take, take.poses().size() - 1, HIPS).z;
  }

  private static double lens(Take take) {
    return take.findings().quality().get("field_of_view_deg");
  }

  @ParameterizedTest
  @ValueSource(doubles = {50, 95})
  void aWalkInDepthShowsTheLens(double degrees) {
    Take take = walkToTheCamera().fieldOfView(degrees).solve(Smoothing.OFFLINE);
    assertThat(lens(take)).isCloseTo(degrees, within(7.0));
    assertThat(take.findings().notes()).anyMatch(note -> note.contains("field of view"));
    assertThat(travel(take)).isCloseTo(SECONDS * TruePose.WALKING_SPEED_MPS, withinPercentage(10));
  }

  @Test
  void standingStillClaimsNoLens() {
    Take take =
        new SyntheticCamera(3, time -> TruePose.standing())
            .fieldOfView(95)
            .noise(0.003)
            .solve(Smoothing.OFFLINE);
    assertThat(take.findings().notes()).noneMatch(note -> note.contains("field of view"));
    assertThat(take.findings().quality().get("field_of_view_error_deg")).isGreaterThan(8);
  }

  @Test
  void aViewFromAboveShowsTheLensWithNoStepInDepth() {
    // The performer glides, so only the floor and the verticals can tell.
    Take take =
        new SyntheticCamera(
                20,
                time -> TruePose.standing().moved(1.5 * Math.sin(time), 0, Math.sin(0.6 * time)))
            .pitch(30)
            .fieldOfView(100)
            .noise(0.003)
            .solve(Smoothing.OFFLINE);

    assertThat(lens(take)).isGreaterThan(80);
  }

  @Test
  void aLensThatTheUserGivesIsKept() {
    Take take = walkToTheCamera().solve(Smoothing.OFFLINE, "--fov", "45");
    assertThat(lens(take)).isEqualTo(45);
    assertThat(take.findings().quality()).doesNotContainKey("field_of_view_error_deg");
    assertThat(travel(take))
        .isGreaterThan(1.1 * travel(walkToTheCamera().solve(Smoothing.OFFLINE, "--fov", "60")));
  }

  @Test
  void aCalibrationGivesTheLens(@TempDir Path folder) throws IOException {
    Path calibration =
        Files.writeString(
            folder.resolve("cameras.json"),
            """
            {"cam0": {"size": [640, 480], "matrix": [[400, 0, 320], [0, 400, 240], [0, 0, 1]],
              "distortions": [0, 0, 0, 0, 0], "rotation": [3.14159, 0, 0], "translation": [0, 1, 4]}}
            """);
    Take take =
        new SyntheticCamera(1, time -> TruePose.standing())
            .fieldOfView(90)
            .solve(Smoothing.OFFLINE, "--calibration", calibration.toString());
    assertThat(lens(take)).isEqualTo(90);
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void aTrueHeightScalesTheBodyAndItsTravel(Smoothing smoothing) {
    Take child = walkToTheCamera().solve(smoothing, "--fov", "60", "--height", "1.2");
    Take adult = walkToTheCamera().solve(smoothing, "--fov", "60", "--height", "1.8");
    assertThat(child.motion().skeleton().rest()[3 * HEAD.ordinal() + 1]).isBetween(1.05, 1.12);
    assertThat(travel(child) / travel(adult)).isCloseTo(1.2 / 1.8, within(0.02));
  }
}
