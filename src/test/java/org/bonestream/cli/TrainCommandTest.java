package org.bonestream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.bonestream.cli.console.ExitStatus;
import org.bonestream.solve.body.model.PoseModel;
import org.bonestream.solve.net.WeightsFile;
import org.bonestream.testing.ExternalTools;
import org.bonestream.train.SyntheticLibrary;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TrainCommandTest {
  @TempDir Path folder;
  private final StringWriter printed = new StringWriter();

  @BeforeEach
  void writeTheMotion() throws IOException {
    SyntheticLibrary.write(folder);
  }

  @ParameterizedTest
  @ValueSource(strings = {"inertial", "pose"})
  void theSeedDecidesTheWeights(String model) throws IOException {
    if (!model.equals("inertial")) {
      ExternalTools.requirePyTorch();
    }
    byte[] first = weights(model + " --effort 0.0001 --hold-out 02");
    assertThat(printed.toString()).containsPattern("offline: .*direction \\d+\\.\\d deg");
    assertThat(first.length).isLessThan(5_000_000);
    assertThat(weights(model + " --effort 0.0001 --hold-out 02")).isEqualTo(first);
    assertThat(weights(model + " --effort 0.0001 --hold-out 02 --seed 2")).isNotEqualTo(first);
  }

  @Test
  void priorAndLifterAreNamesForThePoseModel() throws IOException {
    ExternalTools.requirePyTorch();
    assertThat(weights("prior --effort 0.00001")).isEqualTo(weights("lifter --effort 0.00001"));
    assertThat(
            new PoseModel(WeightsFile.fromBytes(Files.readAllBytes(folder.resolve("model"))))
                .layers())
        .hasSameSizeAs(PoseModel.shipped().layers());
    assertThat(printed.toString()).contains("with no --corpus");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "inertial --corpus clips | only for the pose model",
        "pose --corpus no-such-corpus | no-such-corpus",
        "dancer | is not a model",
        "lifter --effort 0 | --effort must be above 0",
        "lifter --hold-out 77 | no trial of a person called '77'",
        "lifter --hold-out 01,02 | nobody to learn from"
      })
  void refusesWhatCannotBeDone(String words, String cause) {
    assertThat(train(words)).isEqualTo(ExitStatus.NOTHING_DONE);
    assertThat(printed.toString()).contains(cause);
  }

  @Test
  void namesATrialThatIsCutShort() throws IOException {
    Path trial = folder.resolve("02_wave.npy");
    Files.write(trial, Arrays.copyOf(Files.readAllBytes(trial), 1000));
    assertThat(train("lifter")).isEqualTo(ExitStatus.NOTHING_DONE);
    assertThat(printed.toString()).contains("02_wave.npy", "[frames, 71]");
  }

  @Test
  void withoutMotionItSaysWhereMotionComesFrom() {
    assertThat(run("train", "lifter", "--out", folder.resolve("model").toString()))
        .isEqualTo(ExitStatus.NOTHING_DONE);
    assertThat(printed.toString()).contains("--motion", "CMU", "docs/models.md");
    assertThat(folder.resolve("model")).doesNotExist();
  }

  @Test
  void theModelAndItsFileAreRequired() {
    assertThat(run("train", "--out", folder.resolve("model").toString()))
        .isEqualTo(ExitStatus.NOTHING_DONE);
    assertThat(run("train", "lifter")).isEqualTo(ExitStatus.NOTHING_DONE);
    assertThat(printed.toString()).contains("'MODEL'", "'--out=FILE'");
  }

  private byte[] weights(String words) throws IOException {
    assertThat(train(words)).as(printed::toString).isZero();
    return Files.readAllBytes(folder.resolve("model"));
  }

  private int train(String words) {
    String[] args = ("train " + words + " --motion DIR --out FILE").split(" ", -1);
    args[args.length - 3] = folder.toString();
    args[args.length - 1] = folder.resolve("model").toString();
    return run(args);
  }

  private int run(String... args) {
    PrintWriter writer = new PrintWriter(printed, true);
    return Main.commandLine(args).setOut(writer).setErr(writer).execute(args);
  }
}
