package org.bonestream.testing;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.cli.SettingsOptions;
import org.bonestream.common.BadInputException;
import org.bonestream.export.Exporter;
import org.bonestream.export.OutputFile;
import org.bonestream.fusion.people.PeopleMatcher;
import org.bonestream.input.Inputs;
import org.bonestream.input.Recording;
import org.bonestream.input.RecordingSink;
import org.bonestream.message.Reject;
import org.bonestream.settings.Settings;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.SolveConfig;
import org.bonestream.solve.SolvedTake;
import org.bonestream.solve.inertial.calibration.SensorCalibration;
import picocli.CommandLine;

/** The readers, solvers and writers of {@code convert} without Flink, for quick tests of motion. */
public final class InProcessConverter {
  private InProcessConverter() {}

  /** A solved take, held in memory. */
  public record Take(Motion motion, List<Pose> poses, Findings findings) {}

  static final class Arguments {
    @CommandLine.Parameters List<Path> inputs = List.of();

    @CommandLine.Option(names = "--out")
    Path out = Path.of("out");

    @CommandLine.Mixin SettingsOptions options = new SettingsOptions();
  }

  public static void main(String[] args) throws IOException {
    convert(System.err::println, args);
  }

  /** Takes the arguments of {@code convert}, and writes {@code OUT/performer/take.*}. */
  public static List<Take> convert(Object... args) throws IOException {
    return convert(note -> {}, Arrays.stream(args).map(String::valueOf).toArray(String[]::new));
  }

  private static List<Take> convert(Consumer<String> notes, String[] args) throws IOException {
    Arguments arguments = CommandLine.populateCommand(new Arguments(), args);
    Settings settings = arguments.options.load();
    List<Take> takes = new ArrayList<>();
    for (Recording recording : Inputs.find(arguments.inputs, settings.input(), notes)) {
      for (List<Frame> frames : read(recording, settings, notes).values()) {
        Take take = solve(frames, settings);
        write(take, settings, arguments.out);
        Findings findings = take.findings();
        notes.accept(
            "%s: %s %s %s"
                .formatted(
                    take.motion().performer(),
                    findings.quality(),
                    findings.cameras(),
                    findings.warnings()));
        takes.add(take);
      }
    }
    return takes;
  }

  /** The settings that flags such as {@code "--smoothing", "live"} give. */
  public static Settings settings(String... flags) {
    return CommandLine.populateCommand(new Arguments(), flags).options.load();
  }

  /** The frames of all recordings in files or folders. */
  public static List<Frame> frames(Path... inputs) {
    List<Frame> frames = new ArrayList<>();
    for (Recording recording :
        Inputs.find(List.of(inputs), Settings.DEFAULTS.input(), note -> {})) {
      read(recording, Settings.DEFAULTS, note -> {}).values().forEach(frames::addAll);
    }
    return frames;
  }

  private static Map<String, List<Frame>> read(
      Recording recording, Settings settings, Consumer<String> notes) {
    List<Frame> frames = new ArrayList<>();
    recording.read(
        settings.input(),
        new RecordingSink() {
          @Override
          public void frame(Frame frame) {
            if (!frame.isEnd()) {
              frames.add(frame);
            }
          }

          @Override
          public void reject(Reject reject) {
            throw new BadInputException(reject.source() + ": " + reject.cause());
          }

          @Override
          public void note(String note) {
            notes.accept(recording.name() + ": " + note);
          }

          @Override
          public void warn(String warning) {
            note("warning: " + warning);
          }
        });
    Map<String, List<Frame>> byPerformer = new TreeMap<>();
    Consumer<Frame> keep =
        frame ->
            byPerformer.computeIfAbsent(frame.performer(), unused -> new ArrayList<>()).add(frame);
    if (recording.anonymous() && recording.multiCamera()) {
      SolveConfig config = settings.solveConfig();
      PeopleMatcher.match(
          sortedWithoutDuplicates(frames),
          recording.performer(),
          config.capture(),
          config.fusion(),
          config.calibration(),
          keep,
          notes);
    } else {
      frames.forEach(keep);
    }
    return byPerformer;
  }

  /** Solves one performer's frames as one take. */
  public static Take solve(List<Frame> frames, Settings settings) {
    SensorCalibration calibration = new SensorCalibration(settings.sensors());
    List<String> warnings = new ArrayList<>();
    List<Frame> usable = new ArrayList<>();
    for (Frame frame : frames) {
      Frame calibrated =
          frame.data() instanceof Frame.Inertial ? calibration.accept(frame, warnings::add) : frame;
      if (calibrated != null) {
        usable.add(calibrated);
      }
    }
    try (SolvedTake solved =
        new SolvedTake(sortedWithoutDuplicates(usable), "take", settings.solveConfig())) {
      warnings.forEach(solved.findings()::warn);
      Motion motion = solved.motion();
      List<Pose> poses = new ArrayList<>();
      motion.poses().forEach(poses::add);
      return new Take(
          new Motion(
              motion.performer(),
              motion.take(),
              motion.layout(),
              motion.skeleton(),
              motion.frameCount(),
              motion.frameSeconds(),
              poses),
          poses,
          solved.findings());
    }
  }

  public static void write(Take take, Settings settings, Path out) throws IOException {
    Path folder = Files.createDirectories(out.resolve(take.motion().performer()));
    for (OutputFile output : Exporter.create(settings.export()).outputs(take.motion())) {
      try (OutputStream file = Files.newOutputStream(folder.resolve("take" + output.suffix()))) {
        output.write(file);
      }
    }
  }

  private static List<Frame> sortedWithoutDuplicates(List<Frame> frames) {
    Map<Frame, Frame> unique =
        new TreeMap<>(
            Comparator.comparingLong(Frame::timestampUs)
                .thenComparing(Frame::camera)
                .thenComparing(Frame::performer));
    frames.forEach(frame -> unique.putIfAbsent(frame, frame));
    return List.copyOf(unique.values());
  }
}
