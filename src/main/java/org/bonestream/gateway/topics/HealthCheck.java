package org.bonestream.gateway.topics;

import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.bonestream.message.JobHealth.JobReport;
import org.bonestream.message.JobHealth.JobState;
import org.bonestream.message.StatusMessage;
import org.bonestream.message.Topics;
import org.jspecify.annotations.Nullable;

/** Checks that the broker answers and that the job is well. */
public final class HealthCheck implements AutoCloseable {
  private static final Duration BROKER_TIMEOUT = Duration.ofSeconds(3);

  /** Several heartbeats of each task of a large job, so that a new gateway can answer at once. */
  private static final int STATUS_BACKLOG = 2000;

  private final Admin admin;
  private final TopicFollower heartbeats;
  private final JobWatch job;
  private @Nullable Future<?> probe;

  /**
   * The body of {@code /health}. Only the first two are there while the broker is down.
   *
   * @param job whether the job is well
   * @param state a {@link JobState} in lower case; null if the job is well, as is {@code reason}
   */
  public record HealthStatus(
      boolean broker,
      boolean job,
      @Nullable String state,
      @Nullable String reason,
      @Nullable Double lagS,
      @Nullable Long lagMessages) {}

  /** {@code jobName} is null if the gateway was given none. */
  public HealthCheck(Map<String, String> kafka, Topics topics, @Nullable String jobName) {
    admin = Admin.create(new HashMap<>(kafka));
    job = new JobWatch(jobName, topics.landmarks());
    heartbeats =
        new TopicFollower(kafka, topics.status(), STATUS_BACKLOG, () -> true, this::accept);
  }

  private void accept(ConsumerRecord<byte[], byte[]> record, boolean inBacklog) {
    // Only the backlog is dated by the job's clock, which may differ from this one.
    long nowMs = System.currentTimeMillis();
    job.accept(
        StatusMessage.fromJson(record.value()),
        inBacklog ? Math.min(nowMs, record.timestamp()) : nowMs);
  }

  public HealthStatus report() throws InterruptedException {
    try {
      probeBroker().get();
    } catch (ExecutionException e) {
      return new HealthStatus(false, false, null, null, null, null);
    }
    heartbeats.awaitCaughtUp(BROKER_TIMEOUT);
    JobReport report = job.report(System.currentTimeMillis());
    boolean well = report.isWell();
    return new HealthStatus(
        true,
        well,
        well ? null : report.state().name().toLowerCase(Locale.ROOT),
        well ? null : report.reason(),
        report.lagS(),
        report.lagMessages());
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
