package org.bonestream.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.kafka.common.utils.Utils;
import org.bonestream.cli.console.ExitStatus;
import org.bonestream.cli.console.Logs;
import org.bonestream.cli.console.Terminal;
import org.bonestream.cli.serve.LocalStack;
import org.bonestream.cli.serve.StopSignal;
import org.bonestream.common.BadInputException;
import org.bonestream.gateway.GatewaySettings;
import org.bonestream.input.Inputs;
import org.bonestream.input.Recording;
import org.bonestream.message.TakeRecord;
import org.bonestream.settings.Settings;
import org.bonestream.settings.SettingsBuilder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The whole pipeline on the shipped samples, with nothing left behind but their archives. */
@Command(
    name = "demo",
    description = "Send the samples through a real broker and job, and write their takes.")
final class DemoCommand implements Callable<Integer> {
  private static final List<String> SAMPLES =
      List.of(
          "boxing/cam0.jsonl",
          "walk-turn/cam0.jsonl",
          "walk-turn/cam1.jsonl",
          "walk-turn/cam2.jsonl");
  private static final Duration TIMEOUT = Duration.ofMinutes(5);

  @Spec private CommandSpec command;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "The archive folder (default: demo-out).")
  private String out = "demo-out";

  @Option(names = "--serve", description = "Loop the samples and serve the page, until stopped.")
  private boolean serve;

  @Option(
      names = "--http-port",
      paramLabel = "N",
      description = "The page's port (default: 8080, or else a free one).")
  private @Nullable Integer httpPort;

  @Override
  public Integer call() throws Exception {
    Logs.sendTo(Path.of(Logs.file()));
    PrintWriter err = command.commandLine().getErr();
    Path data = Files.createTempDirectory("bonestream-demo-");
    StopSignal stop = new StopSignal();
    ExecutorService senders = Executors.newCachedThreadPool();
    err.println("starting Kafka and Flink");
    try (LocalStack stack = new LocalStack(settings(data), err)) {
      stack.start(serve, stop);
      List<Recording> samples =
          Inputs.find(List.of(unpack(data)), stack.settings().input(), note -> {});
      if (serve) {
        command.commandLine().getOut().println("ready: " + stack.url() + " (Ctrl-C stops)");
      }
      err.println(
          "sending "
              + Terminal.count(samples.size(), "recording")
              + " through Kafka at "
              + stack.settings().kafka().address());
      try {
        follow(
            stack,
            samples.stream()
                .map(sample -> senders.submit(() -> send(sample, stack.settings())))
                .toList(),
            stop);
      } finally {
        senders.shutdownNow();
      }
    } finally {
      Utils.delete(data.toFile());
    }
    return ExitStatus.ALL_DONE;
  }

  private Settings settings(Path data) {
    return new SettingsBuilder()
        .set("job.name", "demo")
        .set("job.data", data.toString())
        .set("job.out", out)
        .set("kafka.port", "0")
        .set("gateway.port", Integer.toString(httpPort != null ? httpPort : usualOrFreePort()))
        .build();
  }

  private static int usualOrFreePort() {
    try (ServerSocket socket =
        new ServerSocket(GatewaySettings.DEFAULTS.port(), 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException inUse) {
      return 0;
    }
  }

  private static Path unpack(Path data) throws IOException {
    Path folder = data.resolve("samples");
    for (String name : SAMPLES) {
      Files.createDirectories(folder.resolve(name).getParent());
      try (InputStream in =
          DemoCommand.class.getResourceAsStream("/org/bonestream/samples/" + name)) {
        Files.copy(Objects.requireNonNull(in, name), folder.resolve(name));
      }
    }
    return folder;
  }

  private long send(Recording sample, Settings settings) {
    double speed = serve ? 1 : Double.POSITIVE_INFINITY;
    try (Replayer replayer = new Replayer(settings, speed, new PrintWriter(Writer.nullWriter()))) {
      long frames = 0;
      do {
        frames += replayer.send(sample, true);
      } while (serve && !Thread.currentThread().isInterrupted());
      return frames;
    }
  }

  /** Prints each performer's take, and returns when all have one, or with the page when stopped. */
  private void follow(LocalStack stack, List<Future<Long>> senders, StopSignal stop)
      throws Exception {
    PrintWriter results = command.commandLine().getOut();
    Set<String> done = new HashSet<>();
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    while (!stop.isRaised() && (serve || done.size() < senders.size())) {
      for (TakeRecord take : stack.poll()) {
        if (done.add(take.performer())) {
          results.println(Terminal.describe(take, out));
        }
      }
      for (Future<Long> sender : senders) {
        if (sender.isDone()) {
          sender.get();
        }
      }
      if (done.size() < senders.size() && System.nanoTime() - deadline > 0) {
        throw new BadInputException("the takes were not written; see " + Logs.file());
      }
    }
    if (!done.isEmpty()) {
      results.println(
          "The archives are in "
              + Path.of(out).toAbsolutePath().normalize()
              + ". Any glTF viewer plays a .glb.");
    }
  }
}
