package org.bonestream.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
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
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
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

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "For the broker, checkpoints and the log (default: data).")
  private @Nullable String data;

  @Option(names = "--out", paramLabel = "DIR", description = "The archive folder (default: out).")
  private @Nullable String out;

  @Option(
      names = "--bootstrap",
      paramLabel = "HOST:PORT",
      description = "Your own Kafka, in place of the embedded one.")
  private @Nullable String bootstrap;

  @Option(
      names = "--kafka-port",
      paramLabel = "N",
      description = "The embedded broker's port; 0 takes a free one (default: 9092).")
  private @Nullable Integer kafkaPort;

  @Option(
      names = "--http-port",
      paramLabel = "N",
      description = "The gateway's port; 0 takes a free one (default: 8080).")
  private @Nullable Integer httpPort;

  @Option(
      names = "--cluster",
      paramLabel = "HOST:PORT",
      description = "A Flink session cluster's REST address.")
  private @Nullable String cluster;

  @Option(
      names = "--parallelism",
      paramLabel = "N",
      description = "Parallel tasks (default: one a processor, at most 8).")
  private @Nullable Integer parallelism;

  @Option(
      names = "--savepoint",
      paramLabel = "DIR",
      description = "Start from this savepoint, not from where --data stands.")
  private @Nullable String savepoint;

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
          LocalStack.prepare(settings, settings.solving(), Exporter.create(settings.export()));
      results.println("submitted: job " + job.submit());
      return Main.ALL_DONE;
    }
    StopSignal stop = new StopSignal();
    try (LocalStack service = new LocalStack(settings, err)) {
      service.start(true, stop);
      if (!stop.isRaised()) {
        results.println(
            "ready: %s, Kafka at %s, archive in %s"
                .formatted(
                    service.url(), service.settings().kafka().address(), settings.job().out()));
      }
      while (!stop.isRaised()) {
        for (TakeRecord take : service.poll()) {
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
    return Main.ALL_DONE;
  }

  private Settings settings() {
    if (bootstrap != null && kafkaPort != null) {
      throw new BadInputException(
          "--kafka-port is for the embedded broker, and --bootstrap for your own; give one");
    }
    options.jobFile(jobFile);
    options.flag("job.data", data);
    options.flag("job.out", out);
    options.flag("kafka.bootstrap", kafkaPort == null ? bootstrap : "");
    options.flag("kafka.port", kafkaPort);
    options.flag("gateway.port", httpPort);
    options.flag("job.cluster", cluster);
    options.flag("job.parallelism", parallelism);
    options.flag("job.savepoint", savepoint);
    return options.load();
  }
}
