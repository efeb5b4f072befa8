package org.bonestream.cli.serve;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bonestream.settings.KafkaSettings;

/** The topic options that decide what a topic keeps, by Kafka's names. */
final class TopicPolicies {
  private static final long MS_PER_HOUR = 3_600_000;

  /** Kafka deletes only whole segments, so a limit is passed by up to one of them. */
  private static final int SEGMENTS_PER_LIMIT = 10;

  private static final long MIN_SEGMENT_BYTES = 1 << 20;
  private static final long DEFAULT_SEGMENT_BYTES = 1 << 30;
  private static final long MIN_SEGMENT_MS = 1000;
  private static final long DEFAULT_SEGMENT_MS = 7 * 24 * MS_PER_HOUR;

  private TopicPolicies() {}

  /** The options that give a topic the retention that the user has set; none if there is none. */
  static Map<String, String> retention(KafkaSettings kafka, int partitions, int maxMessageBytes) {
    Map<String, String> options = new HashMap<>();
    if (kafka.retentionH() == KafkaSettings.UNLIMITED) {
      options.put("retention.ms", "-1");
      options.put("segment.ms", Long.toString(DEFAULT_SEGMENT_MS));
    } else if (kafka.retentionH() != KafkaSettings.UNCHANGED) {
      long ms = Math.round(kafka.retentionH() * MS_PER_HOUR);
      options.put("retention.ms", Long.toString(ms));
      options.put("segment.ms", segment(ms, MIN_SEGMENT_MS, DEFAULT_SEGMENT_MS));
    }
    if (kafka.retentionMib() == KafkaSettings.UNLIMITED) {
      options.put("retention.bytes", "-1");
      options.put("segment.bytes", Long.toString(DEFAULT_SEGMENT_BYTES));
    } else if (kafka.retentionMib() != KafkaSettings.UNCHANGED) {
      // Kafka's limit is for each partition, and it refuses a message that exceeds a segment.
      long bytes = ((long) kafka.retentionMib() << 20) / partitions;
      long smallest = Math.max(MIN_SEGMENT_BYTES, maxMessageBytes);
      options.put("retention.bytes", Long.toString(bytes));
      options.put("segment.bytes", segment(bytes, smallest, DEFAULT_SEGMENT_BYTES));
    }
    return options;
  }

  private static String segment(long limit, long min, long max) {
    return Long.toString(Math.max(min, Math.min(max, limit / SEGMENTS_PER_LIMIT)));
  }

  static List<String> takesWarnings(String topic, Map<String, String> options) {
    List<String> causes = new ArrayList<>();
    String policy = options.getOrDefault("cleanup.policy", "");
    if (policy.contains("compact")) {
      causes.add("cleanup.policy=" + policy);
    }
    for (String limit : List.of("retention.ms", "retention.bytes")) {
      String value = options.getOrDefault(limit, "-1");
      if (policy.contains("delete") && !value.startsWith("-")) {
        causes.add(limit + "=" + value);
      }
    }
    return causes.isEmpty()
        ? List.of()
        : List.of(
            "the topic "
                + topic
                + " has "
                + String.join(" and ", causes)
                + ", so takes will drop out of the list, though their files stay; set"
                + " cleanup.policy=delete, retention.ms=-1 and retention.bytes=-1 on it");
  }

  static List<String> landmarksWarnings(String topic, Map<String, String> options) {
    List<String> warnings = new ArrayList<>();
    if (options.getOrDefault("cleanup.policy", "").contains("compact")) {
      warnings.add(
          "the topic "
              + topic
              + " is compacted, so Kafka may drop all but a performer's last frame; set"
              + " cleanup.policy=delete on it");
    }
    if ("CreateTime".equals(options.get("message.timestamp.type"))) {
      warnings.add(
          "the topic "
              + topic
              + " is not dated by the broker, so silence is counted by the job's clock, and"
              + " reading it again may cut other takes; set message.timestamp.type=LogAppendTime on it");
    }
    return warnings;
  }
}
