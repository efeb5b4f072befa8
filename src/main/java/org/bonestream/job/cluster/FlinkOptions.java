package org.bonestream.job.cluster;

import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.FallbackKey;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.TimeUtils;
import org.bonestream.common.BadInputException;
import org.bonestream.settings.JobSettings;
import org.bonestream.settings.Settings;

/**
 * Flink's configuration. From weakest to strongest, it is made of the product's defaults, the
 * cluster's values, what the operators need, the {@code job} section, and the {@code flink}
 * section.
 */
public final class FlinkOptions {
  private static final int MAX_DEFAULT_PARALLELISM = 8;

  private static final String INTERVAL = "execution.checkpointing.interval";
  private static final String MIN_PAUSE = "execution.checkpointing.min-pause";
  private static final String BACKEND = "state.backend.type";
  private static final String RESTARTS = "restart-strategy";

  /**
   * A job takes these from the cluster. Flink reads most of them where the job is built, so they
   * would not reach a job that a client with another configuration submits.
   */
  private static final Pattern FROM_CLUSTER =
      Pattern.compile(
          "(execution\\.checkpointing|execution\\.buffer-timeout|restart-strategy)\\..+|state\\.backend\\.type"
              + "|parallelism\\.default|pipeline\\.(object-reuse|auto-watermark-interval)");

  // No record or array is changed once it is emitted, and the job has no watermarks.
  private static final Map<String, String> DEFAULTS =
      Map.of("pipeline.object-reuse", "true", "pipeline.auto-watermark-interval", "0");

  private static final Map<String, String> LIVE_DEFAULTS =
      Map.of(
          "execution.buffer-timeout.interval",
          "5 ms",
          "execution.checkpointing.externalized-checkpoint-retention",
          "RETAIN_ON_CANCELLATION",
          "execution.checkpointing.tolerable-failed-checkpoints",
          "10",
          "restart-strategy.type",
          "exponential-delay",
          BACKEND,
          "hashmap");

  private FlinkOptions() {}

  /** For a conversion. */
  public static Configuration forJob(JobSettings job) {
    Map<String, String> options = new HashMap<>(DEFAULTS);
    require(options, job);
    return Configuration.fromMap(options);
  }

  private static void require(Map<String, String> options, JobSettings job) {
    options.put("pipeline.generic-types", "false");
    options.put("pipeline.max-parallelism", Integer.toString(JobSettings.MAX_PARALLELISM));
    if (job.parallelism() > 0) {
      options.put("parallelism.default", Integer.toString(job.parallelism()));
    }
  }

  /**
   * For the live job.
   *
   * @param cluster the configuration of the cluster; empty for the embedded one
   */
  public static Configuration forLiveJob(Settings settings, Map<String, String> cluster) {
    JobSettings job = settings.job();
    Map<String, String> options = withCurrentKeys(cluster);
    options.keySet().removeIf(key -> !FROM_CLUSTER.matcher(key).matches());
    // Takes are published at checkpoints, so a cluster cannot turn those off.
    if (options.containsKey(INTERVAL) && TimeUtils.parseDuration(options.get(INTERVAL)).isZero()) {
      options.remove(INTERVAL);
    }
    require(options, job);
    options.put("pipeline.auto-generate-uids", "false");
    options.put("execution.runtime-mode", "STREAMING");
    options.put("execution.checkpointing.mode", "EXACTLY_ONCE");
    if (job.checkpointS() != null || !options.containsKey(INTERVAL)) {
      double seconds =
          Objects.requireNonNullElse(job.checkpointS(), JobSettings.DEFAULT_CHECKPOINT_S);
      options.put(INTERVAL, Math.round(seconds * 1000) + " ms");
      if (!settings.flink().containsKey(INTERVAL)) {
        options.putIfAbsent(MIN_PAUSE, Math.round(seconds * 500) + " ms");
      }
    }
    if (job.state() != null) {
      options.put(BACKEND, job.state() == JobSettings.StateBackend.ROCKSDB ? "rocksdb" : "hashmap");
    }
    options.putAll(withCurrentKeys(settings.flink()));
    if (options.keySet().stream().noneMatch(key -> key.startsWith(RESTARTS))) {
      options.put(RESTARTS + ".exponential-delay.max-backoff", "10 s");
    }
    DEFAULTS.forEach(options::putIfAbsent);
    LIVE_DEFAULTS.forEach(options::putIfAbsent);
    return Configuration.fromMap(options);
  }

  /** Flink still takes older keys for these options, but prefers the current key of a default. */
  static Map<String, String> withCurrentKeys(Map<String, String> given) {
    Map<String, String> options = new HashMap<>(given);
    for (ConfigOption<?> option :
        List.of(
            StateBackendOptions.STATE_BACKEND,
            CheckpointingOptions.CHECKPOINTS_DIRECTORY,
            StateRecoveryOptions.SAVEPOINT_PATH,
            ExecutionOptions.BUFFER_TIMEOUT,
            RestartStrategyOptions.RESTART_STRATEGY)) {
      for (FallbackKey older : option.fallbackKeys()) {
        String value = options.remove(older.getKey());
        if (value != null) {
          options.putIfAbsent(option.key(), value);
        }
      }
    }
    return options;
  }

  /** The environment of a job with these options, which {@link #withTarget} has completed. */
  public static StreamExecutionEnvironment environment(Configuration options, JobSettings job)
      throws Exception {
    if (job.cluster().isEmpty()) {
      return EmbeddedCluster.environment(options, each -> new EmbeddedCluster(each, List.of()));
    }
    // Flink's client would try for long to reach a cluster that is not there.
    try (SessionCluster cluster = new SessionCluster(options)) {
      cluster.configuration();
    }
    return new StreamExecutionEnvironment(options);
  }

  /**
   * Adds where the job runs: on the session cluster that it names, or else in this JVM. Then adds
   * the {@code flink} section.
   */
  public static Configuration withTarget(Configuration options, Settings settings) {
    JobSettings job = settings.job();
    if (job.cluster().isEmpty()) {
      embed(options, job);
    } else {
      int colon = job.cluster().lastIndexOf(':');
      options.setString("execution.target", "remote");
      options.setString("rest.address", job.cluster().substring(0, colon));
      options.setString("rest.port", job.cluster().substring(colon + 1));
      options.setString("rest.retry.max-attempts", "3");
      options.setString("rest.retry.delay", "1 s");
      options.set(PipelineOptions.JARS, List.of(jar().toUri().toString()));
    }
    withCurrentKeys(settings.flink()).forEach(options::setString);
    return options;
  }

  private static void embed(Configuration options, JobSettings job) {
    options.setString("execution.target", "local");
    options.setString("execution.attached", "true");
    for (String address :
        List.of(
            "rest.address",
            "rest.bind-address",
            "jobmanager.rpc.address",
            "jobmanager.bind-host",
            "taskmanager.host",
            "taskmanager.bind-host")) {
      options.setString(address, "127.0.0.1");
    }
    // With a REST port, at least the dashboard takes no jars.
    options.setString("web.submit.enable", "false");
    // The blob port is closed, so a large task description must not be fetched through it.
    options.setString("blob.offload.minsize", Integer.toString(Integer.MAX_VALUE));
    // Within one JVM no TaskManager can be lost, so a long pause must not look like a loss.
    options.setString("heartbeat.timeout", "1 h");
    options.setString("pekko.ask.timeout", "5 min");
    int processors = Math.min(MAX_DEFAULT_PARALLELISM, Runtime.getRuntime().availableProcessors());
    int parallelism = job.parallelism() > 0 ? job.parallelism() : processors;
    if (!options.containsKey("parallelism.default")) {
      options.setString("parallelism.default", Integer.toString(parallelism));
    }
    // Each pair of tasks wants a few buffers of 32 KiB; reserving more only slows the start.
    String network = (8 + parallelism * parallelism / 4) + " mb";
    options.setString("taskmanager.memory.network.min", network);
    options.setString("taskmanager.memory.network.max", network);
  }

  /** The jar that this class came from, or the folder of classes. */
  public static Path codeSource() {
    try {
      return Path.of(
          FlinkOptions.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Path jar() {
    Path jar = codeSource();
    if (!Files.isRegularFile(jar)) {
      throw new BadInputException("--cluster sends the built jar, so it must be run from that jar");
    }
    return jar;
  }
}
