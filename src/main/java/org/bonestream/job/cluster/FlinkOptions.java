package org.bonestream.job.cluster;

import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.PipelineOptions;
import org.bonestream.common.BadInputException;
import org.bonestream.settings.JobSettings;

/** Flink's configuration, which the job file's own options override. */
public final class FlinkOptions {
  private static final int MAX_DEFAULT_PARALLELISM = 8;

  private FlinkOptions() {}

  /** What the operators need on any cluster. */
  public static Configuration forJob(JobSettings job) {
    Configuration options =
        Configuration.fromMap(
            Map.of(
                "pipeline.generic-types", "false",
                // No record or array is changed once it is emitted.
                "pipeline.object-reuse", "true",
                "pipeline.auto-watermark-interval", "0",
                "pipeline.max-parallelism", Integer.toString(JobSettings.MAX_PARALLELISM)));
    if (job.parallelism() > 0) {
      options.setString("parallelism.default", Integer.toString(job.parallelism()));
    }
    return options;
  }

  /** Adds where the job runs: on the session cluster that it names, or else in this JVM. */
  public static Configuration withTarget(Configuration options, JobSettings job) {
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
    options.setString("rest.bind-port", "0");
    // Its REST port has no password, so it must not run jars that are sent to it.
    options.setString("web.submit.enable", "false");
    // Within one JVM no TaskManager can be lost, so a long pause must not look like a loss.
    options.setString("heartbeat.timeout", "1 h");
    options.setString("pekko.ask.timeout", "5 min");
    int processors = Math.min(MAX_DEFAULT_PARALLELISM, Runtime.getRuntime().availableProcessors());
    int parallelism = job.parallelism() > 0 ? job.parallelism() : processors;
    options.setString("parallelism.default", Integer.toString(parallelism));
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
