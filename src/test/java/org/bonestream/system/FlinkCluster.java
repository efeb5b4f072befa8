package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.Waiting;

/** A session cluster of three processes, which know Flink's jars and nothing of the product. */
final class FlinkCluster implements AutoCloseable {
  private static final String FLINK_JARS =
      ".*(/org/apache/(flink|commons|logging)/|slf4j|kryo|minlog|reflectasm|objenesis|snakeyaml-engine|lz4|snappy|javassist|jsr305|commons-|async-profiler|rocksdb).*";
  private static final String NOT_IN_FLINK =
      ".*(kafka|-tests\\.jar|flink-table|flink-test|flink-json).*";

  final int port = KafkaClients.freePort();
  private final Path folder;
  private final Map<String, JavaProcess> processes = new HashMap<>();

  FlinkCluster(Path folder) throws Exception {
    this.folder = Files.createDirectories(folder);
    Files.writeString(
        folder.resolve("config.yaml"),
        """
        jobmanager: {rpc: {address: 127.0.0.1, port: %d}, bind-host: 127.0.0.1}
        rest: {address: 127.0.0.1, bind-address: 127.0.0.1, port: %d}
        taskmanager:
          host: 127.0.0.1
          bind-host: 127.0.0.1
          numberOfTaskSlots: 2
          cpu.cores: 1
          memory:
            task: {heap.size: 384m, off-heap.size: 0b}
            framework: {heap.size: 128m, off-heap.size: 128m}
            network: {min: 64m, max: 64m}
            managed.size: 64m
            jvm-metaspace.size: 256m
            jvm-overhead: {min: 192m, max: 192m}
        heartbeat: {interval: 1s, timeout: 60s}
        pekko.ask.timeout: 60s
        web.refresh-interval: 200
        state.backend.type: rocksdb
        execution.checkpointing.interval: 1500ms
        metrics.fetcher.update-interval: 500ms
        io.tmp.dirs: %s
        """
            .formatted(KafkaClients.freePort(), port, folder));
    processes.put(
        "manager",
        flink("runtime.entrypoint.StandaloneSessionClusterEntrypoint", "--configDir", folder));
    for (String name : List.of("worker1", "worker2")) {
      processes.put(
          name,
          flink(
              "runtime.taskexecutor.TaskManagerRunner",
              "--configDir",
              folder,
              "-D",
              "taskmanager.resource-id=" + name));
    }
  }

  void awaitUp() throws Exception {
    Waiting.until(
        "both TaskManagers have joined", () -> get("/overview").path("taskmanagers").asInt() == 2);
  }

  /** One of Flink's own programs, as its {@code bin} scripts would start it. */
  JavaProcess flink(String mainClass, Object... arguments) throws IOException {
    String jars =
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(jar -> jar.matches(FLINK_JARS) && !jar.matches(NOT_IN_FLINK))
            .collect(Collectors.joining(File.pathSeparator));
    List<String> words =
        new ArrayList<>(
            List.of(
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "--add-opens=java.base/java.lang=ALL-UNNAMED"));
    words.addAll(List.of("-Dlog4j2.level=WARN", "-cp", jars, "org.apache.flink." + mainClass));
    Arrays.stream(arguments).map(String::valueOf).forEach(words::add);
    return JavaProcess.java(folder, words, Map.of("FLINK_CONF_DIR", folder.toString()));
  }

  /** Runs the {@code flink} command to its end, and expects it to succeed. */
  void command(Object... arguments) throws Exception {
    try (JavaProcess client = flink("client.cli.CliFrontend", arguments)) {
      assertThat(client.exitStatus()).as(client.errors()).isZero();
    }
  }

  String address() {
    return "127.0.0.1:" + port;
  }

  /** From the REST API; missing while it does not answer. */
  JsonNode get(String route) {
    try (InputStream in =
        URI.create("http://" + address() + route)
            .toURL()
            .openConnection(Proxy.NO_PROXY)
            .getInputStream()) {
      return new ObjectMapper().readTree(in);
    } catch (IOException notYet) {
      return MissingNode.getInstance();
    }
  }

  List<String> runningJobs() {
    List<String> ids = new ArrayList<>();
    for (JsonNode job : get("/jobs").path("jobs")) {
      if (job.path("status").asText().equals("RUNNING")) {
        ids.add(job.path("id").asText());
      }
    }
    return ids;
  }

  /** The sum of one of the product's metrics over the keyed tasks. */
  long metric(String job, String name) {
    String vertex = get("/jobs/" + job).path("vertices").path(1).path("id").asText();
    return get("/jobs/" + job + "/vertices/" + vertex + "/subtasks/metrics?get=" + name)
        .path(0)
        .path("sum")
        .asLong();
  }

  void killBusiestTaskManager() {
    JsonNode workers = get("/taskmanagers").path("taskmanagers");
    int busiest =
        workers.get(0).path("freeSlots").asInt() <= workers.get(1).path("freeSlots").asInt()
            ? 0
            : 1;
    processes.get(workers.get(busiest).path("id").asText()).kill();
  }

  @Override
  public void close() throws IOException {
    for (JavaProcess process : processes.values()) {
      process.close();
    }
  }
}
