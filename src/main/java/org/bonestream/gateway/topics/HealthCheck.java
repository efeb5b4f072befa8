package org.bonestream.gateway.topics;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.jspecify.annotations.Nullable;

/** Checks that the broker answers and that the job's heartbeats arrive. */
public final class HealthCheck implements AutoCloseable {
  private static final Duration BROKER_TIMEOUT = Duration.ofSeconds(3);

  /** This spans several heartbeats, so that one late heartbeat raises no alarm. */
  private static final Duration HEARTBEAT_TIMEOUT = Duration.ofSeconds(8);

  private final Admin admin;
  private final TopicFollower heartbeats;
  private volatile long lastHeartbeatMs;
  private @Nullable Future<?> probe;

  public record HealthStatus(boolean broker, boolean job) {}

  public HealthCheck(Map<String, String> kafka, String statusTopic) {
    admin = Admin.create(new HashMap<>(kafka));
    // Only a heartbeat from the backlog is dated by the job's clock, which may differ from this
    // one.
    heartbeats =
        new TopicFollower(
            kafka,
            statusTopic,
            2,
            () -> true,
            (heartbeat, inBacklog) -> {
              long now = System.currentTimeMillis();
              lastHeartbeatMs =
                  Math.max(lastHeartbeatMs, inBacklog ? Math.min(now, heartbeat.timestamp()) : now);
            });
  }

  public HealthStatus report() throws InterruptedException {
    try {
      probeBroker().get();
    } catch (ExecutionException e) {
      return new HealthStatus(false, false);
    }
    heartbeats.awaitCaughtUp(BROKER_TIMEOUT);
    return new HealthStatus(
        true, System.currentTimeMillis() - lastHeartbeatMs < HEARTBEAT_TIMEOUT.toMillis());
  }

  /** Sends a request to the broker. Concurrent callers share the one that is in flight. */
  private synchronized Future<?> probeBroker() {
    if (probe == null || probe.isDone()) {
      int timeoutMs = (int) BROKER_TIMEOUT.toMillis();
      probe = admin.describeCluster(new DescribeClusterOptions().timeoutMs(timeoutMs)).nodes();
    }
    return probe;
  }

  @Override
  public void close() {
    heartbeats.close();
    admin.close(Duration.ZERO);
  }
}
