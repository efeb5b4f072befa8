package org.bonestream.job;

import java.util.function.Consumer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.util.ExceptionUtils;
import org.bonestream.common.StateIo;
import org.bonestream.export.Exporter;
import org.bonestream.job.archive.Chunk;
import org.bonestream.job.archive.EndedTake;
import org.bonestream.job.take.Ending;
import org.bonestream.job.take.Habits;
import org.bonestream.job.take.OpenTake;
import org.bonestream.job.take.Surroundings;
import org.bonestream.message.Reject;
import org.bonestream.settings.TakeSettings;
import org.bonestream.solve.Solving;
import org.jspecify.annotations.Nullable;

/** Joins sessions to their task's output, state and metrics. */
final class TaskSurroundings implements Surroundings {
  /** The current key. */
  String key = "";

  long nowMs;

  /** Whether takes that end are to be thrown away. */
  boolean discarding;

  private final Habits habits = new Habits();
  private final Plan plan;
  private final @Nullable FrameKeeper keeper;
  private final Consumer<Outgoing> out;
  private final Counter poses;
  private final Counter late;
  private final Counter duplicates;
  private final Counter solveNanos;

  TaskSurroundings(
      Plan plan, @Nullable FrameKeeper keeper, Consumer<Outgoing> out, MetricGroup metrics) {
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
  public Solving solving() {
    return plan.solving();
  }

  @Override
  public Exporter exporter() {
    return plan.exporter();
  }

  @Override
  public Habits habits() {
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
    out.accept(new Outgoing(Outgoing.Kind.POSE, performer, message));
  }

  @Override
  public void solved(long nanoseconds) {
    solveNanos.inc(nanoseconds);
  }

  @Override
  public void reject(Reject reject) {
    out.accept(new Outgoing(Outgoing.Kind.REJECT, key, reject.toJson()));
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
  public void ended(OpenTake take, Ending reason) {
    if (keeper == null) {
      return;
    }
    try {
      Chunk tail = keeper.remove(take);
      if (!discarding) {
        out.accept(
            new Outgoing(
                Outgoing.Kind.ENDED, key, StateIo.save(new EndedTake(key, take, reason, tail))));
      }
    } catch (Exception e) {
      ExceptionUtils.rethrow(e);
    }
  }
}
