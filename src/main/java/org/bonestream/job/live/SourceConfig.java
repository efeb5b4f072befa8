package org.bonestream.job.live;

import java.io.Serializable;
import org.bonestream.settings.KafkaSettings;

/** What each reader of the {@link LandmarkSource} is given. */
record SourceConfig(KafkaSettings kafka, String jobName, long checkpointIntervalMs)
    implements Serializable {
  String consumerGroup() {
    return kafka.consumerProperties().getOrDefault("group.id", jobName);
  }
}
