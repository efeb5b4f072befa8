package org.bonestream.cli.options;

import picocli.CommandLine.Option;

/** Where the Flink job runs. */
public final class ClusterFlags extends SettingFlags {
  @Option(
      names = "--cluster",
      paramLabel = "HOST:PORT",
      description = "A Flink session cluster's REST address.")
  void cluster(String value) {
    set("job.cluster", value);
  }

  @Option(
      names = "--parallelism",
      paramLabel = "N",
      description = "Parallel tasks (default: one a processor, at most 8).")
  void parallelism(int value) {
    set("job.parallelism", value);
  }
}
