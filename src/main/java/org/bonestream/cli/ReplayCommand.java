package org.bonestream.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.bonestream.cli.serve.TopicSetup;
import org.bonestream.common.BadInputException;
import org.bonestream.input.Inputs;
import org.bonestream.input.Recording;
import org.bonestream.settings.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Sends recordings to Kafka. How they are solved is the job's to say. */
@Command(
    name = "replay",
    sortOptions = false,
    description = "Send recordings to Kafka, at their own pace or faster.")
final class ReplayCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(arity = "1..*", paramLabel = "INPUT", description = "Files and folders.")
  private List<Path> inputs;

  @Option(
      names = "--bootstrap",
      paramLabel = "HOST:PORT",
      description = "The job's Kafka (default: 127.0.0.1:9092).")
  private @Nullable String bootstrap;

  @Option(
      names = "--speed",
      paramLabel = "N|max",
      description = "How many times their own pace (default: 1).")
  private String speed = "1";

  @Option(names = "--fps", paramLabel = "N", description = "The rate of input with no timestamps.")
  private @Nullable String fps;

  @Option(
      names = "--layout",
      paramLabel = "NAME",
      description = "The order of the points, such as body25b.")
  private @Nullable String layout;

  @Option(
      names = "--calibration",
      paramLabel = "FILE",
      description = "To match anonymous people across cameras.")
  private @Nullable String calibration;

  @Option(
      names = "--job",
      paramLabel = "FILE",
      description = "A job file, for its kafka and input sections.")
  private @Nullable Path jobFile;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "A setting of those sections, such as kafka.topics.landmarks=in.")
  private Map<String, String> values = new LinkedHashMap<>();

  @Override
  public Integer call() throws InterruptedException {
    double pace = pace();
    Settings settings = settings();
    PrintWriter err = command.commandLine().getErr();
    List<Recording> recordings =
        Inputs.find(inputs, settings.input(), note -> err.println(Terminal.printable(note)));
    if (recordings.isEmpty()) {
      throw new BadInputException("no recording was found in " + inputs);
    }
    try (TopicSetup topics = new TopicSetup(settings.kafka())) {
      topics.createLandmarks();
    }
    long sent = 0;
    try (Replayer replayer = new Replayer(settings, pace, err)) {
      for (Recording recording : recordings) {
        long frames = replayer.send(recording, false);
        command
            .commandLine()
            .getOut()
            .println(
                Terminal.printable(recording.name() + ": sent " + Terminal.count(frames, "frame")));
        sent += frames;
      }
      return Main.status(sent > 0, replayer.rejects() > 0);
    }
  }

  private double pace() {
    if (speed.equalsIgnoreCase("max")) {
      return Double.POSITIVE_INFINITY;
    }
    if (!speed.matches("\\d*\\.?\\d+") || Double.parseDouble(speed) < 0.001) {
      throw new BadInputException(
          "--speed must be max or a number from 0.001 up, not '" + speed + "'");
    }
    return Double.parseDouble(speed);
  }

  private Settings settings() {
    SettingsOptions options = new SettingsOptions();
    options.jobFile(jobFile);
    values.forEach(options::flag);
    options.flag("kafka.bootstrap", bootstrap);
    options.flag("input.fps", fps);
    options.flag("input.layout", layout);
    options.flag("fusion.calibration", calibration);
    return options.load();
  }
}
