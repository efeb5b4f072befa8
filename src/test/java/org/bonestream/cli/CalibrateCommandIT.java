package org.bonestream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.bonestream.testing.InProcessConverter;
import org.bonestream.testing.ReferenceData;
import org.bonestream.testing.Scores;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CalibrateCommandIT {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @TempDir Path folder;

  private int run(Object... words) {
    String[] args = Arrays.stream(words).map(String::valueOf).toArray(String[]::new);
    return Main.commandLine(args)
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .execute(args);
  }

  private static Path camera(int number) {
    return Path.of("samples/walk-turn/cam" + number + ".jsonl");
  }

  @Test
  void whatItSavesSolvesATake() throws IOException {
    Path file = folder.resolve("new/cameras.json");
    assertThat(run("calibrate", camera(0), camera(1), camera(2), "--out", file)).isZero();
    assertThat(out.toString()).contains("cam1: ", "reprojection error", "3 cameras: " + file);
    List<InProcessConverter.Take> takes =
        InProcessConverter.convert(
            camera(0), camera(1), camera(2), "--calibration", file, "--out", folder);
    assertThat(takes.get(0).findings().warnings()).isEmpty();
    assertThat(takes.get(0).findings().cameras().get("cam2")).containsEntry("calibrated", true);
  }

  @Test
  @Tag(ReferenceData.TAG)
  void aTakeSolvedWithWhatItSavesIsAccurate() throws IOException, InterruptedException {
    Path file = folder.resolve("new/cameras.json");
    assertThat(run("calibrate", camera(0), camera(1), camera(2), "--out", file)).isZero();
    InProcessConverter.convert(
        camera(0), camera(1), camera(2), "--calibration", file, "--out", folder);
    assertThat(Scores.of("benchmark", folder, "bvh").at("/mean/direction").doubleValue())
        .isBetween(1.0, 5.0);
  }

  @Test
  void keepsTheLensesOfAnEarlierCalibrationAndReadsCamerasOneAfterAnother() throws IOException {
    Path joined =
        Files.writeString(
            folder.resolve("all.jsonl"), Files.readString(camera(1)) + Files.readString(camera(0)));
    Path file = folder.resolve("cameras.toml");
    Path earlier = camera(0).resolveSibling("cameras.json");
    assertThat(run("calibrate", joined, "--calibration", earlier, "--out", file)).isZero();
    assertThat(file).content().contains("name = \"cam1\"", "[[700.0,0.0,320.0]");
  }

  @Test
  void refusesWhatCannotWork() throws IOException {
    Path file = folder.resolve("cameras.json");
    Path input = Files.copy(camera(0), folder.resolve("cam0.jsonl"));
    assertThat(run("calibrate", input, "--out", file)).isEqualTo(2);
    assertThat(run("calibrate", input, "--height", 180, "--out", file)).isEqualTo(2);
    assertThat(run("calibrate", input, "--out", input)).isEqualTo(2);
    assertThat(run("calibrate", input, "--out", folder)).isEqualTo(2);
    assertThat(err.toString())
        .contains("two cameras or more", "height must be", "one of the inputs", "is a folder");
    assertThat(file).doesNotExist();
    assertThat(input).hasSameBinaryContentAs(camera(0));
  }
}
