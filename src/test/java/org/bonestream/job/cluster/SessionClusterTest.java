package org.bonestream.job.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.runtime.rest.messages.checkpoints.CheckpointingStatistics.LatestCheckpoints;
import org.apache.flink.runtime.rest.util.RestMapperUtils;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.DeserializationFeature;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SessionClusterTest {
  private static final String STATISTICS =
      """
      {"className": "completed", "id": %d, "status": "COMPLETED", "external_path": "%s",
       "checkpoint_type": "%s", "tasks": {}}""";

  @ParameterizedTest
  @CsvSource({
    "FINISHED, 16, 15, savepoint",
    "FINISHED, 14, 15, savepoint",
    "CANCELED, 16, 15, checkpoint",
    "RUNNING, 16, 15, checkpoint",
    "RUNNING, 14, 15, savepoint"
  })
  void theSavepointOfAStopOutranksALaterCheckpoint(
      JobStatus status, int checkpoint, int savepoint, String expected) throws IOException {
    String answer =
        "{\"completed\": %s, \"savepoint\": %s}"
            .formatted(
                STATISTICS.formatted(checkpoint, "checkpoint", "CHECKPOINT"),
                STATISTICS.formatted(savepoint, "savepoint", "SYNC_SAVEPOINT"));
    LatestCheckpoints latest =
        RestMapperUtils.getFlexibleObjectMapper()
            .copy()
            .disable(
                DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES,
                DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
            .readValue(answer, LatestCheckpoints.class);
    assertThat(SessionCluster.latestState(latest, status)).isEqualTo(expected);
  }
}
