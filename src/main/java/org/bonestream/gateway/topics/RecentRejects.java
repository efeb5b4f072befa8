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
  private static final int MAX_REJECTS = 100;
  private static final int EXCERPT_BYTES = 200;
  private static final Duration CATCH_UP_TIMEOUT = Duration.ofSeconds(3);

  private final List<TimestampedReject> newestFirst = new ArrayList<>();
  private final TopicFollower records;

  /** A reject with only the start of its original, which stays whole on the topic. */
  record RejectSummary(String time, String source, String cause, int size, String excerpt) {}

  private record TimestampedReject(long timestampMs, RejectSummary summary) {}

  public RecentRejects(Map<String, String> kafka, String topic) {
    records =
        new TopicFollower(
            kafka, topic, MAX_REJECTS, () -> true, (reject, inBacklog) -> add(reject));
  }

  public List<RejectSummary> recent() throws InterruptedException {
    records.awaitCaughtUp(CATCH_UP_TIMEOUT);
    synchronized (this) {
      return newestFirst.stream().map(TimestampedReject::summary).toList();
    }
  }

  private synchronized void add(ConsumerRecord<byte[], byte[]> record) {
    Reject reject = Json.read(record.value(), Reject.class);
    byte[] original = reject.originalBytes();
    RejectSummary summary =
        new RejectSummary(
            Instant.ofEpochMilli(record.timestamp()).toString(),
            reject.source(),
            reject.cause(),
            reject.size(),
            new String(
                original, 0, Math.min(original.length, EXCERPT_BYTES), StandardCharsets.UTF_8));
    int index = 0;
    while (index < newestFirst.size() && newestFirst.get(index).timestampMs > record.timestamp()) {
      index++;
    }
    newestFirst.add(index, new TimestampedReject(record.timestamp(), summary));
    if (newestFirst.size() > MAX_REJECTS) {
      newestFirst.remove(MAX_REJECTS);
    }
  }

  @Override
  public void close() {
    records.close();
  }
}
