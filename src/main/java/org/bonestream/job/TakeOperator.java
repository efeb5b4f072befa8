package org.bonestream.job;

import java.io.IOException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.bonestream.job.archive.Archive;
import org.bonestream.take.EndReason;
import org.bonestream.take.ReceivedFrame;
import org.jspecify.annotations.Nullable;

/**
 * Holds each performer's session in keyed state, and gives it frames and time. Its event time is no
 * frame's: it is a clock that runs only while watermarks show that the job is caught up.
 */
final class TakeOperator extends AbstractStreamOperator<OutputEvent>
    implements OneInputStreamOperator<InputEvent, OutputEvent>, Triggerable<String, VoidNamespace> {
  private static final long serialVersionUID = 1;
  private static final String PERFORMERS = "performers";

  /** Watermarks come ten times a second. A longer step was lag or downtime, and does not count. */
  private static final long MAX_CLOCK_STEP_MS = 250;

  private static final long SWEEP_MS = 15_000;

  private final OperatorConfig plan;
  private transient PerformerStateCache state;
  private transient ListState<byte[]> frames;
  private transient InternalTimerService<VoidNamespace> timers;
  private transient OperatorSessionContext around;
  private transient @Nullable FrameStager keeper;
  private transient Counter frameCount;
  private transient long instance;
  private transient long openedMs;
  private transient long lastWatermark;
  private transient long performers;
  private transient boolean draining;

  TakeOperator(OperatorConfig plan) {
    this.plan = plan;
  }

  @Override
  public void open() throws Exception {
    super.open();
    instance = ThreadLocalRandom.current().nextLong();
    state =
        new PerformerStateCache(
            getPartitionedState(new ValueStateDescriptor<>(PERFORMERS, new PerformerSerializer())),
            getKeyedStateBackend());
    frames =
        getPartitionedState(
            new ListStateDescriptor<>("frames", BytePrimitiveArraySerializer.INSTANCE));
    try (Stream<Object> keys = getKeyedStateBackend().getKeys(PERFORMERS, VoidNamespace.INSTANCE)) {
      performers = keys.count();
    }
    MetricGroup counts = getMetricGroup().addGroup("bonestream");
    frameCount = counts.counter("frames");
    counts.gauge("performers", (Gauge<Long>) () -> performers);
    Archive archive = plan.archive();
    keeper =
        archive == null
            ? null
            : new FrameStager(frames, archive, instance, counts.counter("stagingFailures"));
    around = new OperatorSessionContext(plan, keeper, this::emit, counts);
    // Restored timers are from a clock that was never ahead of the wall's.
    openedMs = System.currentTimeMillis();
    around.nowMs = openedMs;
    timers = getInternalTimerService("timers", VoidNamespaceSerializer.INSTANCE, this);
  }

  @Override
  public void processElement(StreamRecord<InputEvent> record) throws Exception {
    InputEvent in = record.getValue();
    switch (in.kind()) {
      case FRAME -> accept(in);
      case FINISH, DISCARD -> finish(in);
      case REJECT -> emit(new OutputEvent(OutputEvent.OutputKind.REJECT, in.key(), in.payload()));
      case REPORT -> emit(new OutputEvent(OutputEvent.OutputKind.REPORT, in.key(), in.payload()));
      default -> throw new IllegalStateException(in.kind() + " is the decoder's to handle");
    }
  }

  private void accept(InputEvent in) throws IOException {
    ReceivedFrame arrival = ReceivedFrame.decode(in.payload(), in.source(), in.original());
    boolean isEnd = arrival.frame().isEnd();
    frameCount.inc(isEnd ? 0 : 1);
    PerformerState performer = load(in.key());
    if (performer == null) {
      if (isEnd) {
        return;
      }
      if (performers >= plan.takes().maxPerformers()) {
        around.reject(
            arrival.rejected(
                "the task already has "
                    + performers
                    + " performers, the limit of takes.max_performers"));
        return;
      }
      performers++;
      performer = new PerformerState();
      performer.instance = instance;
    }
    performer.session.accept(arrival, around);
    store(performer);
  }

  private void finish(InputEvent in) throws IOException {
    PerformerState performer = load(in.key());
    if (performer != null) {
      around.discarding = in.kind() == InputEvent.InputKind.DISCARD;
      endForGood(performer);
      around.discarding = false;
    }
    emit(new OutputEvent(OutputEvent.OutputKind.FINISHED, in.key(), InputEvent.NOTHING));
  }

  private void endForGood(PerformerState performer) {
    performer.session.endAll(EndReason.END_OF_INPUT, around);
    forget(performer);
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    draining = mark.getTimestamp() == Long.MAX_VALUE;
    if (!draining && lastWatermark != 0) {
      around.nowMs += Math.min(MAX_CLOCK_STEP_MS, mark.getTimestamp() - lastWatermark);
    }
    lastWatermark = mark.getTimestamp();
    super.processWatermark(draining ? mark : new Watermark(around.nowMs));
  }

  @Override
  public void onEventTime(InternalTimer<String, VoidNamespace> timer) throws IOException {
    PerformerState performer = load(timer.getKey());
    if (performer != null && draining) {
      endForGood(performer);
    } else if (performer != null) {
      performer.tickMs = PerformerState.NO_TIMER;
      performer.session.tick(around);
      store(performer);
    }
  }

  @Override
  public void onProcessingTime(InternalTimer<String, VoidNamespace> timer) throws IOException {
    PerformerState performer = load(timer.getKey());
    if (performer != null) {
      performer.sweepMs = PerformerState.NO_TIMER;
      performer.session.sweep(around);
      store(performer);
    }
  }

  private @Nullable PerformerState load(String key) throws IOException {
    around.key = key;
    PerformerState performer = state.get();
    if (performer != null && performer.instance != instance) {
      performer.instance = instance;
      performer.session.restartClock(openedMs);
    }
    return performer;
  }

  private void store(PerformerState performer) throws IOException {
    if (performer.session.isOver(around)) {
      forget(performer);
      return;
    }
    if (plan.live()) {
      setTimers(performer);
    }
    state.put(performer);
  }

  /** A timer that is too early stays: it sets the next when it fires, which spares most frames. */
  private void setTimers(PerformerState performer) {
    long dueMs = Math.max(performer.session.dueMs(around), around.nowMs + 1);
    if (dueMs < performer.tickMs) {
      timers.deleteEventTimeTimer(VoidNamespace.INSTANCE, performer.tickMs);
      timers.registerEventTimeTimer(VoidNamespace.INSTANCE, dueMs);
      performer.tickMs = dueMs;
    }
    if (performer.sweepMs == PerformerState.NO_TIMER && performer.session.hasLingeringTakes()) {
      performer.sweepMs = timers.currentProcessingTime() + SWEEP_MS;
      timers.registerProcessingTimeTimer(VoidNamespace.INSTANCE, performer.sweepMs);
    }
  }

  private void forget(PerformerState performer) {
    timers.deleteEventTimeTimer(VoidNamespace.INSTANCE, performer.tickMs);
    timers.deleteProcessingTimeTimer(VoidNamespace.INSTANCE, performer.sweepMs);
    state.remove();
    frames.clear();
    performers--;
  }

  private void emit(OutputEvent outgoing) {
    output.collect(new StreamRecord<>(outgoing));
  }

  /** A checkpoint may count on a staged chunk only once it is on disk. */
  @Override
  public void prepareSnapshotPreBarrier(long checkpointId) throws Exception {
    super.prepareSnapshotPreBarrier(checkpointId);
    state.writeBack();
    if (keeper != null) {
      keeper.awaitSyncs(0);
    }
  }

  @Override
  public void finish() throws Exception {
    if (keeper != null) {
      keeper.awaitSyncs(0);
    }
    super.finish();
  }

  @Override
  public void close() throws Exception {
    if (keeper != null) {
      keeper.close();
    }
    super.close();
  }
}
