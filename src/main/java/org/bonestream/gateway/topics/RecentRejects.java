package org.bonestream.gateway.topics;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.bonestream.message.Json;
import org.bonestream.message.Reject;

/** The latest rejects, the job's and the gateway's alike. */
public final class RecentRejects implements AutoCloseable {
  private static final int KEPT = 100;
  private static final int EXCERPT_BYTES = 200;
  private static final Duration PATIENCE = Duration.ofSeconds(3);

  private final List<Dated> newestFirst = new ArrayList<>();
  private final TopicFollower records;

  /** A reject with only the start of its original, which stays whole on the topic. */
  record Summary(String time, String source, String cause, int size, String excerpt) {}

  private record Dated(long ms, Summary summary) {}

  public RecentRejects(Map<String, String> kafka, String topic) {
    records = new TopicFollower(kafka, topic, KEPT, () -> true, (reject, old) -> add(reject));
  }

  public List<Summary> recent() throws InterruptedException {
    records.awaitCaughtUp(PATIENCE);
    synchronized (this) {
      return newestFirst.stream().map(Dated::summary).toList();
    }
  }

  private synchronized void add(ConsumerRecord<byte[], byte[]> record) {
    Reject reject = Json.read(record.value(), Reject.class);
    byte[] original = reject.originalBytes();
    Summary summary =
        new Summary(
            Instant.ofEpochMilli(record.timestamp()).toString(),
            reject.source(),
            reject.cause(),
            reject.size(),
            new String(
                original, 0, Math.min(original.length, EXCERPT_BYTES), StandardCharsets.UTF_8));
    int place = 0;
    while (place < newestFirst.size() && newestFirst.get(place).ms > record.timestamp()) {
      place++;
    }
    newestFirst.add(place, new Dated(record.timestamp(), summary));
    if (newestFirst.size() > KEPT) {
      newestFirst.remove(KEPT);
    }
  }

  @Override
  public void close() {
    records.close();
  }
}
