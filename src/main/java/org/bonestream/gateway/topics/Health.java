package org.bonestream.gateway.topics;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.jspecify.annotations.Nullable;

/** Whether the broker answers, and the job's heartbeat comes. */
public final class Health implements AutoCloseable {
  private static final Duration BROKER_PATIENCE = Duration.ofSeconds(3);

  /** Several beats, so that one slow moment raises no alarm. */
  private static final Duration JOB_PATIENCE = Duration.ofSeconds(8);

  private final Admin admin;
  private final TopicFollower heartbeats;
  private volatile long lastBeatMs;
  private @Nullable Future<?> question;

  public record Report(boolean broker, boolean job) {}

  public Health(Map<String, String> kafka, String statusTopic) {
    admin = Admin.create(new HashMap<>(kafka));
    // Only an old beat is dated by the job's clock, which may differ from this one.
    heartbeats =
        new TopicFollower(
            kafka,
            statusTopic,
            2,
            () -> true,
            (beat, old) -> {
              long now = System.currentTimeMillis();
              lastBeatMs = Math.max(lastBeatMs, old ? Math.min(now, beat.timestamp()) : now);
            });
  }

  public Report report() throws InterruptedException {
    try {
      ask().get();
    } catch (ExecutionException e) {
      return new Report(false, false);
    }
    heartbeats.awaitCaughtUp(BROKER_PATIENCE);
    return new Report(true, System.currentTimeMillis() - lastBeatMs < JOB_PATIENCE.toMillis());
  }

  /** Callers share the question that is under way. */
  private synchronized Future<?> ask() {
    if (question == null || question.isDone()) {
      int timeoutMs = (int) BROKER_PATIENCE.toMillis();
      question = admin.describeCluster(new DescribeClusterOptions().timeoutMs(timeoutMs)).nodes();
    }
    return question;
  }

  @Override
  public void close() {
    heartbeats.close();
    admin.close(Duration.ZERO);
  }
}
