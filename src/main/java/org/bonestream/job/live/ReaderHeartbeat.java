package org.bonestream.job.live;

import java.util.function.Supplier;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.metrics.scope.ScopeFormat;
import org.bonestream.message.StatusMessage;
import org.bonestream.message.StatusMessage.ReaderStatus;
import org.jspecify.annotations.Nullable;

/** Publishes how one reader is doing, on the {@code status} topic and as metrics. */
final class ReaderHeartbeat implements AutoCloseable {
  private final SourceConfig config;
  private final LagMeter lag;
  private final Supplier<@Nullable String> problem;
  private final int task;
  private final int tasks;
  private final int restarts;
  private final StatusSender sender;
  private final long startNanos = System.nanoTime();
  private volatile @Nullable Long checkpointNanos;
  private volatile boolean stopped;

  ReaderHeartbeat(
      SourceConfig config,
      SourceReaderContext context,
      LagMeter lag,
      Supplier<@Nullable String> problem) {
    this.config = config;
    this.lag = lag;
    this.problem = problem;
    task = context.getIndexOfSubtask();
    tasks = context.currentParallelism();
    // A source's context has the attempt's number nowhere else.
    restarts =
        Integer.parseInt(
            context
                .metricGroup()
                .getAllVariables()
                .getOrDefault(ScopeFormat.SCOPE_TASK_ATTEMPT_NUM, "0"));
    MetricGroup metrics = context.metricGroup().addGroup("bonestream");
    metrics.gauge("lagSeconds", (Gauge<Double>) () -> lag.seconds(System.currentTimeMillis()));
    metrics.gauge("lagMessages", (Gauge<Long>) lag::messages);
    sender = new StatusSender(config.kafka(), this::status);
  }

  void start() {
    sender.start();
  }

  void checkpointCompleted() {
    boolean isFirst = checkpointNanos == null;
    checkpointNanos = System.nanoTime();
    if (isFirst) {
      sender.sendNow();
    }
  }

  private StatusMessage status() {
    long nowMs = System.currentTimeMillis();
    Long checkpoint = checkpointNanos;
    ReaderStatus reader =
        new ReaderStatus(
            config.kafka().topics().landmarks(),
            task,
            tasks,
            restarts,
            secondsSince(startNanos),
            stopped,
            checkpoint == null ? null : secondsSince(checkpoint),
            config.checkpointIntervalMs() / 1000.0,
            lag.seconds(nowMs),
            lag.messages());
    return new StatusMessage(config.jobName(), nowMs, reader, problem.get());
  }

  private static double secondsSince(long nanos) {
    return Math.round((System.nanoTime() - nanos) / 1e6) / 1000.0;
  }

  @Override
  public void close() {
    stopped = true;
    sender.close();
  }
}
