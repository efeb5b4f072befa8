package org.bonestream.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.bonestream.capture.normalize.OfflineNormalizer;
import org.bonestream.cli.console.ExitStatus;
import org.bonestream.cli.console.Folders;
import org.bonestream.cli.console.Terminal;
import org.bonestream.common.BadInputException;
import org.bonestream.common.state.Spool;
import org.bonestream.fusion.CameraCalibrator;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.CalibrationFiles;
import org.bonestream.input.Inputs;
import org.bonestream.input.Recording;
import org.bonestream.job.convert.RecordingFrames;
import org.bonestream.settings.Settings;
import org.bonestream.solve.SolveConfig;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Finds a studio's cameras from a recording of a performer, and saves them. */
@Command(
    name = "calibrate",
    description = {
      "Finds the cameras from a performer's landmarks, for use with --calibration.",
      "With --calibration it keeps that file's lenses, and finds only the places."
    })
final class CalibrateCommand implements Callable<Integer> {

  @Parameters(arity = "1..*", paramLabel = "INPUT", description = "One take from several cameras.")
  private List<Path> inputs = List.of();

  @Option(
      names = "--out",
      paramLabel = "FILE",
      required = true,
      description = "Where the calibration goes: .toml for Pose2Sim's form, else JSON.")
  private Path file = Path.of("");

  @Mixin private SettingsOptions options = new SettingsOptions();

  @Spec private @Nullable CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    CommandLine line = Objects.requireNonNull(spec).commandLine();
    Consumer<String> out = text -> line.getOut().println(Terminal.printable(text));
    Consumer<String> err = text -> line.getErr().println(Terminal.printable(text));
    Settings settings = options.load();
    SolveConfig solveConfig = settings.solveConfig();
    double height =
        settings.solve().height() > 0
            ? settings.solve().height()
            : CameraCalibrator.DEFAULT_HEIGHT_METERS;
    List<Recording> recordings = Inputs.find(inputs, settings.input(), err);
    checkFile(recordings);
    Findings findings = new Findings();
    try (CalibrationTake take = new CalibrationTake(err);
        Spool<Observation> observations = new Spool<>(Observation.CODEC)) {
      for (Recording recording : recordings) {
        RecordingFrames.read(recording, settings.input(), solveConfig, take);
      }
      OfflineNormalizer.convert(take.choose(), solveConfig.capture(), observations::add, findings);
      Calibration found =
          CameraCalibrator.calibrate(
              observations, solveConfig.fusion(), solveConfig.calibration(), height, findings);
      Folders.writable(Objects.requireNonNull(file.toAbsolutePath().getParent()));
      CalibrationFiles.write(found, file);
      findings.warnings().forEach(warning -> err.accept("warning: " + warning));
      findings.cameras().forEach((camera, figures) -> out.accept(describe(camera, figures)));
      out.accept(Terminal.count(found.names().size(), "camera") + ": " + file);
      return ExitStatus.of(
          true, take.hasRejects() || found.names().size() < findings.cameras().size());
    }
  }

  private void checkFile(List<Recording> recordings) throws IOException {
    if (Files.isDirectory(file)) {
      throw new BadInputException(file + ": is a folder; --out names the file to write");
    }
    for (Recording recording : recordings) {
      for (Path input : recording.files()) {
        if (Files.exists(file) && Files.exists(input) && Files.isSameFile(input, file)) {
          throw new BadInputException(file + ": is one of the inputs, and was left as it is");
        }
      }
    }
  }

  private static String describe(String camera, Map<String, Object> figures) {
    if (!figures.containsKey("focal_px")) {
      return camera + ": could not be placed, and is not in the file";
    }
    return String.format(
        Locale.ROOT,
        "%s: %.2f m high, focal length %.0f px, reprojection error %.1f px, clock offset %s",
        camera,
        (Double) figures.get("height_m"),
        (Double) figures.get("focal_px"),
        (Double) figures.getOrDefault("reprojection_error_px", 0.0),
        figures.get("offset_ms") instanceof Double ms ? Math.round(ms) + " ms" : "unknown");
  }
}
