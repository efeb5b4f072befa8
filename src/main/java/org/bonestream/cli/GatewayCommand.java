package org.bonestream.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.bonestream.cli.console.ExitStatus;
import org.bonestream.cli.console.Terminal;
import org.bonestream.cli.options.ArchiveFlags;
import org.bonestream.cli.options.BrokerFlags;
import org.bonestream.cli.options.GatewayFlags;
import org.bonestream.cli.options.SetFlags;
import org.bonestream.cli.options.SettingFlags;
import org.bonestream.cli.serve.KafkaPreflight;
import org.bonestream.cli.serve.LocalStack;
import org.bonestream.cli.serve.StopSignal;
import org.bonestream.gateway.Gateway;
import org.bonestream.job.cluster.FlinkPlugins;
import org.bonestream.message.StatusMessage;
import org.bonestream.settings.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs the gateway alone, until it is stopped. */
@Command(
    name = "gateway",
    description = "Serve the page, HTTP, WebSocket and VMC beside a job that runs elsewhere.")
final class GatewayCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(
      arity = "0..1",
      paramLabel = "JOB.yaml",
      description =
          "The job's file, for its kafka, gateway and input sections and its archive folder.")
  private @Nullable Path jobFile;

  @Mixin private BrokerFlags broker;
  @Mixin private GatewayFlags server;
  @Mixin private ArchiveFlags archive;
  @Mixin private SetFlags set;

  @Override
  public Integer call() throws InterruptedException {
    Settings settings = SettingFlags.load(jobFile, set, broker, server, archive);
    FlinkPlugins.load(settings);
    FlinkPlugins.requireFileSystem(settings.job().out());
    StopSignal stop = new StopSignal();
    Gateway.check(settings.gateway());
    KafkaPreflight.checkLogin(
        settings.kafka(), text -> Terminal.warn(command.commandLine().getErr(), text));
    String job = settings.job().name();
    boolean isNamed = jobFile != null || !job.equals(StatusMessage.DEFAULT_JOB);
    try (Gateway gateway = LocalStack.startGateway(settings, isNamed ? job : null)) {
      String ready = "ready: %s, Kafka at %s".formatted(gateway.url(), settings.kafka().address());
      command.commandLine().getOut().println(ready);
      while (!stop.isRaised()) {
        Thread.sleep(200);
      }
    }
    return ExitStatus.ALL_DONE;
  }
}
