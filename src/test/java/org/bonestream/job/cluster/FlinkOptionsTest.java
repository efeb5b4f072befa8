package org.bonestream.job.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.bonestream.settings.SettingsBuilder;
import org.junit.jupiter.api.Test;

class FlinkOptionsTest {
  private static final String INTERVAL = "execution.checkpointing.interval";
  private static final String BACKEND = "state.backend.type";
  private static final Map<String, String> CLUSTER =
      Map.of(
          "state.backend",
          "rocksdb",
          INTERVAL,
          "500 ms",
          "execution.checkpointing.timeout",
          "1 min",
          "execution.checkpointing.mode",
          "AT_LEAST_ONCE",
          "restart-strategy.type",
          "fixed-delay",
          "pipeline.max-parallelism",
          "64",
          "parallelism.default",
          "3");

  private static Map<String, String> options(SettingsBuilder job, Map<String, String> cluster) {
    return FlinkOptions.forLiveJob(job.build(), cluster).toMap();
  }

  @Test
  void defaultsFillOnlyWhatTheClusterLeavesOpen() {
    assertThat(options(new SettingsBuilder(), Map.of()))
        .containsEntry(BACKEND, "hashmap")
        .containsEntry(INTERVAL, "2000 ms")
        .containsEntry("restart-strategy.type", "exponential-delay");
    assertThat(options(new SettingsBuilder(), CLUSTER))
        .containsEntry(BACKEND, "rocksdb")
        .containsEntry(INTERVAL, "500 ms")
        .containsEntry("execution.checkpointing.timeout", "1 min")
        .containsEntry("restart-strategy.type", "fixed-delay")
        .containsEntry("parallelism.default", "3")
        .containsEntry("execution.checkpointing.tolerable-failed-checkpoints", "10")
        .doesNotContainKey("execution.checkpointing.min-pause");
  }

  @Test
  void whatCorrectnessNeedsStays() {
    assertThat(options(new SettingsBuilder(), CLUSTER))
        .containsEntry("pipeline.max-parallelism", "720")
        .containsEntry("execution.checkpointing.mode", "EXACTLY_ONCE");
    assertThat(options(new SettingsBuilder(), Map.of(INTERVAL, "0")))
        .containsEntry(INTERVAL, "2000 ms");
  }

  @Test
  void whatTheUserSetsWinsEvenWhereItIsTheDefault() {
    SettingsBuilder job =
        new SettingsBuilder().set("job.state", "heap").set("job.checkpoint_s", "2");
    assertThat(options(job, CLUSTER))
        .containsEntry(BACKEND, "hashmap")
        .containsEntry(INTERVAL, "2000 ms");
    assertThat(options(job.set("flink.state.backend", "rocksdb"), Map.of()))
        .containsEntry(BACKEND, "rocksdb");
  }
}
