package org.bonestream.cli;

import java.net.URI;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.bonestream.cli.serve.StopSignal;
import org.bonestream.gateway.Gateway;
import org.bonestream.settings.KafkaSettings;
import org.bonestream.settings.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs the gateway alone, until it is stopped. */
@Command(
    name = "gateway",
    description = "Serve the page, HTTP, WebSocket and VMC beside a job that runs elsewhere.")
public final class GatewayCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(
      arity = "0..1",
      paramLabel = "JOB.yaml",
      description = "The job's file, for its kafka and gateway sections and its archive folder.")
  private @Nullable Path jobFile;

  @Option(
      names = "--bootstrap",
      paramLabel = "HOST:PORT",
      description = "The job's Kafka (default: 127.0.0.1:9092).")
  private @Nullable String bootstrap;

  @Option(
      names = "--http-port",
      paramLabel = "N",
      description = "The port to listen on; 0 takes a free one (default: 8080).")
  private @Nullable Integer port;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "The job's archive folder, as this machine sees it (default: out).")
  private @Nullable String out;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Any setting of a job file, such as gateway.vmc=127.0.0.1:39539.")
  private Map<String, String> values = new LinkedHashMap<>();

  /** An archive that is no local folder, such as one on S3, gives takes with no links. */
  public static Gateway start(Settings settings) {
    String out = settings.job().out();
    Path archive = out.startsWith("file:/") ? Path.of(URI.create(out).getPath()) : Path.of(out);
    KafkaSettings kafka = settings.kafka();
    return Gateway.start(settings.gateway(), kafka.clientProperties(), kafka.topics(), archive);
  }

  @Override
  public Integer call() throws InterruptedException {
    SettingsOptions options = new SettingsOptions();
    options.jobFile(jobFile);
    values.forEach(options::flag);
    options.flag("kafka.bootstrap", bootstrap);
    options.flag("gateway.port", port);
    options.flag("job.out", out);
    Settings settings = options.load();
    StopSignal stop = new StopSignal();
    try (Gateway gateway = start(settings)) {
      String ready = "ready: %s, Kafka at %s".formatted(gateway.url(), settings.kafka().address());
      command.commandLine().getOut().println(ready);
      while (!stop.isRaised()) {
        Thread.sleep(200);
      }
    }
    return Main.ALL_DONE;
  }
}
