package org.bonestream.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.bonestream.cli.console.ExitStatus;
import org.bonestream.cli.console.Terminal;
import org.bonestream.cli.options.ArchiveFlags;
import org.bonestream.cli.options.BrokerFlags;
import org.bonestream.cli.options.ClusterFlags;
import org.bonestream.cli.options.GatewayFlags;
import org.bonestream.cli.options.RunFlags;
import org.bonestream.cli.serve.LocalStack;
import org.bonestream.cli.serve.StopSignal;
import org.bonestream.common.BadInputException;
import org.bonestream.export.Exporter;
import org.bonestream.job.live.LiveJob;
import org.bonestream.message.TakeRecord;
import org.bonestream.settings.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.Spec;

/** Serves until it is stopped. */
@Command(
    name = "run",
    sortOptions = false,
    description = "Serve until stopped: the broker, the job and the gateway.")
final class RunCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(
      arity = "0..1",
      paramLabel = "JOB.yaml",
      description = "The job file; without one, the defaults.")
  private @Nullable Path jobFile;

  @Mixin private RunFlags run;
  @Mixin private ArchiveFlags archive;
  @Mixin private BrokerFlags broker;
  @Mixin private GatewayFlags gateway;
  @Mixin private ClusterFlags cluster;
  @Mixin private SettingsOptions options;

  @Override
  public Integer call() throws Exception {
    Settings settings = settings();
    PrintWriter results = command.commandLine().getOut();
    PrintWriter err = command.commandLine().getErr();
    if (Main.isCalledByFlink()) {
      if (settings.kafka().bootstrap().isEmpty()) {
        throw new BadInputException(
            "under flink run there is no embedded broker; give --bootstrap");
      }
      LiveJob job =
          LocalStack.prepare(
              settings,
              settings.solveConfig(),
              Exporter.create(settings.export()),
              /* embeddedBroker= */ false,
              err);
      results.println("submitted: job " + job.launcher(text -> Terminal.warn(err, text)).submit());
      return ExitStatus.ALL_DONE;
    }
    StopSignal stop = new StopSignal();
    try (LocalStack stack = new LocalStack(settings, err)) {
      stack.start(true, stop);
      if (!stop.isRaised()) {
        results.println(
            "ready: %s, Kafka at %s, archive in %s"
                .formatted(stack.url(), stack.settings().kafka().address(), settings.job().out()));
      }
      while (!stop.isRaised()) {
        for (TakeRecord take : stack.poll()) {
          results.println(Terminal.describe(take, settings.job().out()));
          take.warnings()
              .forEach(
                  warning ->
                      err.println(
                          Terminal.printable("warning: " + take.performer() + ": " + warning)));
        }
      }
      err.println("stopping; open takes are kept for the next start");
    }
    return ExitStatus.ALL_DONE;
  }

  private Settings settings() {
    ParseResult given = command.commandLine().getParseResult();
    if (given.hasMatchedOption("--bootstrap") && given.hasMatchedOption("--kafka-port")) {
      throw new BadInputException(
          "--kafka-port is for the embedded broker, and --bootstrap for your own; give one");
    }
    options.useJobFile(jobFile);
    return options.load(run, archive, broker, gateway, cluster);
  }
}
