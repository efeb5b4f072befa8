package org.bonestream.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.bonestream.cli.console.ExitStatus;
import org.bonestream.cli.console.Terminal;
import org.bonestream.cli.options.BrokerFlags;
import org.bonestream.cli.options.ReadingFlags;
import org.bonestream.cli.options.SetFlags;
import org.bonestream.cli.options.SettingFlags;
import org.bonestream.cli.serve.KafkaPreflight;
import org.bonestream.cli.serve.TopicSetup;
import org.bonestream.common.BadInputException;
import org.bonestream.input.Inputs;
import org.bonestream.input.Recording;
import org.bonestream.settings.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Sends recordings to Kafka. The job's settings decide how they are solved. */
@Command(
    name = "replay",
    sortOptions = false,
    description = "Send recordings to Kafka, at their own pace or faster.")
final class ReplayCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(arity = "1..*", paramLabel = "INPUT", description = "Files and folders.")
  private List<Path> inputs;

  @Option(
      names = "--speed",
      paramLabel = "N|max",
      description = "How many times their own pace (default: 1).")
  private String speed = "1";

  @Option(
      names = "--job",
      paramLabel = "FILE",
      description = "A job file, for its kafka and input sections.")
  private @Nullable Path jobFile;

  @Mixin private BrokerFlags broker;
  @Mixin private ReadingFlags reading;
  @Mixin private SetFlags set;

  @Override
  public Integer call() throws InterruptedException {
    double pace = pace();
    Settings settings = SettingFlags.load(jobFile, set, broker, reading);
    PrintWriter err = command.commandLine().getErr();
    List<Recording> recordings =
        Inputs.find(inputs, settings.input(), note -> err.println(Terminal.printable(note)));
    if (recordings.isEmpty()) {
      throw new BadInputException("no recording was found in " + inputs);
    }
    try (TopicSetup topics = new TopicSetup(settings.kafka())) {
      topics.createLandmarks();
    }
    KafkaPreflight.checkProducer(settings.kafka(), settings.kafka().topics().landmarks());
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
      return ExitStatus.of(sent > 0, replayer.rejects() > 0);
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
}
