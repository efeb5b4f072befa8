package org.bonestream.settings;

import java.io.Serializable;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.common.Ranges;
import org.bonestream.message.Topics;

/**
 * The broker, and how the product talks to it.
 *
 * @param bootstrap HOST:PORT of the user's own brokers; empty for the embedded one
 * @param port of the embedded broker; 0 takes a free one
 * @param partitions of the {@code landmarks} and {@code poses} topics, where they are created
 * @param retentionH how long the embedded broker keeps frames, poses and rejects, in hours; {@link
 *     #UNLIMITED}, or {@link #UNCHANGED}
 * @param retentionMib how much it keeps of each of those topics, in MiB; likewise
 * @param client Kafka properties for every client, such as those of SASL and TLS
 * @param producer more properties, for producers only; likewise {@code consumer}
 */
public record KafkaSettings(
    String bootstrap,
    int port,
    int partitions,
    double retentionH,
    int retentionMib,
    Topics topics,
    Delivery delivery,
    Map<String, String> client,
    Map<String, String> producer,
    Map<String, String> consumer)
    implements Serializable {
  /** A retention that leaves each topic as it is. A new one keeps seven days, of any size. */
  public static final int UNCHANGED = 0;

  public static final int UNLIMITED = -1;

  public static final KafkaSettings DEFAULTS =
      new KafkaSettings(
          "",
          9092,
          4,
          UNCHANGED,
          UNCHANGED,
          Topics.DEFAULTS,
          Delivery.AT_LEAST_ONCE,
          Map.of(),
          Map.of(),
          Map.of());

  /** How often a consumer sees what the job wrote shortly before a failure. */
  public enum Delivery {
    AT_LEAST_ONCE,
    EXACTLY_ONCE
  }

  public KafkaSettings {
    Ranges.require("port", port, 0, 65_535);
    Ranges.require("partitions", partitions, 1, 10_000);
    if (retentionH != UNCHANGED && retentionH != UNLIMITED) {
      Ranges.require("retention_h, unless it is 0 or -1,", retentionH, 0.001, 1_000_000);
    }
    Ranges.require("retention_mib", retentionMib, UNLIMITED, 1_000_000_000);
    if (bootstrap.isEmpty()) {
      bootstrap = client.getOrDefault("bootstrap.servers", "");
    }
    if (!bootstrap.isEmpty()
        && !bootstrap.matches("[^\\s,]+:\\d{1,5}(\\s*,\\s*[^\\s,]+:\\d{1,5})*")) {
      throw new IllegalArgumentException("bootstrap must be HOST:PORT, not '" + bootstrap + "'");
    }
    client = Map.copyOf(client);
    producer = Map.copyOf(producer);
    consumer = Map.copyOf(consumer);
  }

  public boolean setsRetention() {
    return retentionH != UNCHANGED || retentionMib != UNCHANGED;
  }

  /** The user's brokers, or else where {@code run} starts its own. */
  public String address() {
    return bootstrap.isEmpty() ? "127.0.0.1:" + port : bootstrap;
  }

  /** What every client is given, with {@code bootstrap.servers}. */
  public Map<String, String> clientProperties() {
    Map<String, String> properties = new TreeMap<>(client);
    properties.put("bootstrap.servers", address());
    return properties;
  }

  public Map<String, String> producerProperties() {
    Map<String, String> properties = new TreeMap<>();
    // The default batch of 16 KiB costs more than half the throughput.
    properties.put("batch.size", "262144");
    properties.put("linger.ms", "5");
    properties.put("max.request.size", Integer.toString(Topics.MAX_REJECT_BYTES));
    properties.putAll(clientProperties());
    properties.putAll(producer);
    return properties;
  }

  public Map<String, String> consumerProperties() {
    Map<String, String> properties = new TreeMap<>();
    properties.put("isolation.level", "read_committed");
    properties.putAll(clientProperties());
    properties.putAll(consumer);
    return properties;
  }

  /** Keeps passwords out of logs. */
  @Override
  public String toString() {
    return "KafkaSettings[" + address() + "]";
  }
}
