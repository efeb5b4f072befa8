package org.bonestream.job;

import java.util.function.Consumer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.util.ExceptionUtils;
import org.bonestream.export.Exporter;
import org.bonestream.job.archive.Chunk;
import org.bonestream.job.archive.EndedTake;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.OutputEvent.PoseSolved;
import org.bonestream.job.event.OutputEvent.TakeEnded;
import org.bonestream.job.event.PassedOnEvent.Rejected;
import org.bonestream.message.Reject;
import org.bonestream.settings.TakeSettings;
import org.bonestream.solve.SolveConfig;
import org.bonestream.take.CameraOrderHints;
import org.bonestream.take.EndReason;
import org.bonestream.take.OpenTake;
import org.bonestream.take.SessionContext;
import org.jspecify.annotations.Nullable;

/** Joins sessions to their task's output, state and metrics. */
final class OperatorSessionContext implements SessionContext {
  /** The current key. */
  String key = "";

  long nowMs;
  long clockLagMs;

  /** Whether takes that end are to be thrown away. */
  boolean discarding;

  private final CameraOrderHints orderHints = new CameraOrderHints();
  private final OperatorConfig config;
  private final @Nullable FrameStager stager;
  private final Consumer<OutputEvent> out;
  private final Consumer<String> onEnded;
  private final Counter poses;
  private final Counter late;
  private final Counter duplicates;
  private final Counter solveNanos;

  /** {@code onEnded} gets the id of each ended take's staged chunks. */
  OperatorSessionContext(
      OperatorConfig config,
      @Nullable FrameStager stager,
      Consumer<OutputEvent> out,
      Consumer<String> onEnded,
      MetricGroup metrics) {
    this.config = config;
    this.stager = stager;
    this.out = out;
    this.onEnded = onEnded;
    poses = metrics.counter("poses");
    late = metrics.counter("lateFrames");
    duplicates = metrics.counter("duplicateFrames");
    solveNanos = metrics.counter("liveSolveNanos");
  }

  @Override
  public TakeSettings settings() {
    return config.takes();
  }

  @Override
  public SolveConfig solveConfig() {
    return config.solveConfig();
  }

  @Override
  public Exporter exporter() {
    return config.exporter();
  }

  @Override
  public CameraOrderHints orderHints() {
    return orderHints;
  }

  @Override
  public boolean isLive() {
    return config.live();
  }

  @Override
  public long nowMs() {
    return nowMs;
  }

  @Override
  public long clockLagMs() {
    return clockLagMs;
  }

  @Override
  public void pose(String performer, byte[] message) {
    poses.inc();
    out.accept(new PoseSolved(performer, message));
  }

  @Override
  public void countSolveTime(long nanoseconds) {
    solveNanos.inc(nanoseconds);
  }

  @Override
  public void reject(Reject reject) {
    out.accept(new Rejected(key, reject));
  }

  @Override
  public void store(OpenTake take, byte[] frame, Timing timing) {
    if (timing != Timing.IN_TIME) {
      (timing == Timing.LATE ? late : duplicates).inc();
    }
    try {
      if (stager != null) {
        stager.add(take, frame, timing == Timing.LATE);
      }
    } catch (Exception e) {
      ExceptionUtils.rethrow(e);
    }
  }

  @Override
  public void ended(OpenTake take, EndReason reason) {
    if (stager == null) {
      return;
    }
    try {
      Chunk tail = stager.remove(take);
      onEnded.accept(take.staged().id());
      if (!discarding) {
        out.accept(new TakeEnded(new EndedTake(key, take, reason, tail)));
      }
    } catch (Exception e) {
      ExceptionUtils.rethrow(e);
    }
  }
}
