package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bonestream.cli.serve.EmbeddedBroker;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.SampleFrames;
import org.bonestream.testing.Waiting;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the embedded {@code run} listens on, reports, and refuses to restore. */
class EmbeddedRunIT {
  private static final String FRAMES = "flink_taskmanager_job_task_operator_bonestream_frames";
  private static final String TOKEN = "a-token-of-this-test";

  @TempDir static Path brokerFolder;
  private static EmbeddedBroker broker;

  @TempDir Path folder;

  @BeforeAll
  static void startBroker() throws Exception {
    broker = EmbeddedBroker.start(brokerFolder, 0);
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  @Test
  void itServesMetricsOnOnePortAndRefusesStateThatCannotBeRestored() throws Exception {
    KafkaClients kafka = new KafkaClients(broker.bootstrap());
    // With so long an interval, ready needs a checkpoint to be triggered, and no other follows.
    Object[] flags = {
      "--bootstrap",
      broker.bootstrap(),
      "--parallelism=1",
      "--set=job.checkpoint_s=300",
      "--set=gateway.token=" + TOKEN,
      "--set=flink.execution.checkpointing.data-inline-threshold=0"
    };
    try (JavaProcess run = JavaProcess.serve(folder, flags)) {
      assertThat(stateFiles()).anyMatch(file -> file.endsWith("_metadata"));
      if (Files.exists(Path.of("/proc/net/tcp"))) {
        assertThat(listeningPorts(run.pid())).containsExactly(URI.create(run.url()).getPort());
      }
      kafka.send(SampleFrames.take("p", 0, 40));
      assertThat(get(run.url() + "/metrics").statusCode()).isEqualTo(401);
      String url = run.url() + "/metrics?token=" + TOKEN;
      Waiting.until(
          "frames are counted",
          () -> get(url).body().lines().anyMatch(line -> line.matches(FRAMES + "\\{.*} 40")));
      assertThat(get(url).headers().firstValue("Content-Type").orElseThrow())
          .contains("version=0.0.4");
      assertThat(get(url).body().lines())
          .contains("flink_jobmanager_job_numRestarts{job_name=\"bonestream\"} 0")
          .doesNotHaveDuplicates()
          .allMatch(
              line ->
                  line.matches("# TYPE \\w+ (gauge|counter)|\\w+(\\{.*})? (NaN|-?Inf|[-\\d.E]+)"));
      run.kill();
    }
    Map<Path, byte[]> saved = new HashMap<>();
    for (Path file : stateFiles()) {
      saved.put(file, Files.readAllBytes(file));
    }
    assertThat(refusal("--set=job.state=rocksdb")).contains("start with --set job.state=heap");

    List<Path> parts = saved.keySet().stream().filter(file -> !file.endsWith("_metadata")).toList();
    Files.delete(parts.get(0));
    assertThat(refusal()).contains(parts.get(0) + " is missing", "--savepoint");

    for (Path part : parts) {
      byte[] garbage = new byte[saved.get(part).length];
      Arrays.fill(garbage, (byte) 0x7f);
      Files.write(part, garbage);
    }
    assertThat(refusal()).contains("cannot restore", "damaged", "--savepoint");

    for (Path part : parts) {
      Files.write(part, saved.get(part));
    }
    for (Path file : saved.keySet()) {
      assertThat(file).hasBinaryContent(saved.get(file));
    }
    int rest = KafkaClients.freePort();
    try (JavaProcess run =
        JavaProcess.serve(
            folder, "--bootstrap", broker.bootstrap(), "--set=flink.rest.bind-port=" + rest)) {
      String jobs = "http://127.0.0.1:" + rest + "/jobs";
      String id = new ObjectMapper().readTree(get(jobs).body()).at("/jobs/0/id").asText();
      assertThat(
              new ObjectMapper()
                  .readTree(get(jobs + "/" + id + "/checkpoints").body())
                  .at("/latest/restored/external_path")
                  .asText())
          .contains("run-1");
      assertThat(run.stop()).isZero();
      assertThat(run.errors()).doesNotContain("savepoint");
    }
  }

  @Test
  void aSchemeOrAReporterWithNoPlugInIsRefused() throws Exception {
    assertThat(refusal("--out", "s3://bucket/takes"))
        .contains("no file system for 's3'", "FLINK_PLUGINS_DIR");
    assertThat(refusal("--set=flink.metrics.reporter.r.factory.class=org.example.Missing"))
        .contains("org.example.Missing did not start");
    for (String command : List.of("convert", "gateway")) {
      String input =
          command.equals("convert") ? "frames.jsonl" : "--bootstrap=" + broker.bootstrap();
      try (JavaProcess other =
          JavaProcess.finish(folder, command, input, "--out", "s3://bucket/takes")) {
        assertThat(other.exitStatus()).isEqualTo(2);
        assertThat(other.errors()).contains("no file system for 's3'").hasLineCount(1);
      }
    }
  }

  /** The one line with which {@code run} ends, before it has said that it is ready. */
  private String refusal(String... flags) throws Exception {
    Stream<String> command = Stream.of("run", "--http-port=0", "--bootstrap=" + broker.bootstrap());
    try (JavaProcess run =
        JavaProcess.finish(folder, Stream.concat(command, Stream.of(flags)).toArray())) {
      assertThat(run.exitStatus()).as(run.errors()).isEqualTo(2);
      assertThat(run.output()).isEmpty();
      assertThat(run.errors()).startsWith("error: ").hasLineCount(1);
      return run.errors();
    }
  }

  /** The files of the latest complete checkpoint. */
  private List<Path> stateFiles() throws IOException {
    try (Stream<Path> tree = Files.walk(folder.resolve("data/checkpoints"))) {
      Path latest =
          tree.filter(file -> file.endsWith("_metadata"))
              .sorted()
              .reduce((a, b) -> b)
              .orElseThrow();
      try (Stream<Path> files = Files.list(latest.getParent())) {
        return files.toList();
      }
    }
  }

  private static HttpResponse<String> get(String url) throws Exception {
    return HttpClient.newBuilder()
        .proxy(HttpClient.Builder.NO_PROXY)
        .build()
        .send(
            HttpRequest.newBuilder(URI.create(url)).build(), HttpResponse.BodyHandlers.ofString());
  }

  /** From Linux's socket tables, in which state 0A is LISTEN. See proc(5). */
  private static List<Integer> listeningPorts(long pid) throws IOException {
    List<String> open = new ArrayList<>();
    for (File descriptor : new File("/proc/" + pid + "/fd").listFiles()) {
      try {
        open.add(Files.readSymbolicLink(descriptor.toPath()).toString());
      } catch (NoSuchFileException closed) {
        // It was closed since the folder was listed.
      }
    }
    List<Integer> ports = new ArrayList<>();
    for (Path table : List.of(Path.of("/proc/net/tcp"), Path.of("/proc/net/tcp6"))) {
      for (String line : Files.exists(table) ? Files.readAllLines(table) : List.<String>of()) {
        String[] fields = line.strip().split("\\s+", -1);
        if (fields[3].equals("0A") && open.contains("socket:[" + fields[9] + "]")) {
          ports.add(Integer.parseInt(fields[1].substring(fields[1].indexOf(':') + 1), 16));
        }
      }
    }
    return ports;
  }
}
