package org.bonestream.job;

import java.util.function.Consumer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.util.ExceptionUtils;
import org.bonestream.common.state.StateIo;
import org.bonestream.export.Exporter;
import org.bonestream.job.archive.Chunk;
import org.bonestream.job.archive.EndedTake;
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

  /** Whether takes that end are to be thrown away. */
  boolean discarding;

  private final CameraOrderHints habits = new CameraOrderHints();
  private final OperatorConfig plan;
  private final @Nullable FrameStager keeper;
  private final Consumer<OutputEvent> out;
  private final Counter poses;
  private final Counter late;
  private final Counter duplicates;
  private final Counter solveNanos;

  OperatorSessionContext(
      OperatorConfig plan,
      @Nullable FrameStager keeper,
      Consumer<OutputEvent> out,
      MetricGroup metrics) {
    this.plan = plan;
    this.keeper = keeper;
    this.out = out;
    poses = metrics.counter("poses");
    late = metrics.counter("lateFrames");
    duplicates = metrics.counter("duplicateFrames");
    solveNanos = metrics.counter("liveSolveNanos");
  }

  @Override
  public TakeSettings settings() {
    return plan.takes();
  }

  @Override
  public SolveConfig solving() {
    return plan.solving();
  }

  @Override
  public Exporter exporter() {
    return plan.exporter();
  }

  @Override
  public CameraOrderHints habits() {
    return habits;
  }

  @Override
  public boolean isLive() {
    return plan.live();
  }

  @Override
  public long nowMs() {
    return nowMs;
  }

  @Override
  public void pose(String performer, byte[] message) {
    poses.inc();
    out.accept(new OutputEvent(OutputEvent.OutputKind.POSE, performer, message));
  }

  @Override
  public void solved(long nanoseconds) {
    solveNanos.inc(nanoseconds);
  }

  @Override
  public void reject(Reject reject) {
    out.accept(new OutputEvent(OutputEvent.OutputKind.REJECT, key, reject.toJson()));
  }

  @Override
  public void keep(OpenTake take, byte[] frame, Timing timing) {
    if (timing != Timing.IN_TIME) {
      (timing == Timing.LATE ? late : duplicates).inc();
    }
    try {
      if (keeper != null) {
        keeper.keep(take, frame, timing == Timing.LATE);
      }
    } catch (Exception e) {
      ExceptionUtils.rethrow(e);
    }
  }

  @Override
  public void ended(OpenTake take, EndReason reason) {
    if (keeper == null) {
      return;
    }
    try {
      Chunk tail = keeper.remove(take);
      if (!discarding) {
        out.accept(
            new OutputEvent(
                OutputEvent.OutputKind.ENDED,
                key,
                StateIo.save(new EndedTake(key, take, reason, tail))));
      }
    } catch (Exception e) {
      ExceptionUtils.rethrow(e);
    }
  }
}
