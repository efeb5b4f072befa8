package org.bonestream.job;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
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
import org.bonestream.job.event.InputEvent;
import org.bonestream.job.event.InputEvent.FrameRead;
import org.bonestream.job.event.InputEvent.GapNotice;
import org.bonestream.job.event.InputEvent.RecordingEnded;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.OutputEvent.PerformerFinished;
import org.bonestream.job.event.OutputEvent.TaskProblem;
import org.bonestream.job.event.PassedOnEvent;
import org.bonestream.job.event.SourceEvent.GapFound;
import org.bonestream.take.EndReason;
import org.bonestream.take.LogPosition;
import org.bonestream.take.ReceivedFrame;
import org.bonestream.take.StagedChunks;
import org.jspecify.annotations.Nullable;

/**
 * Holds each performer's session in keyed state, and gives it frames and timer calls. Its event
 * time does not come from the frames. It is a clock that runs only while watermarks show that the
 * job is caught up.
 */
final class TakeOperator extends AbstractStreamOperator<OutputEvent>
    implements OneInputStreamOperator<InputEvent, OutputEvent>, Triggerable<String, VoidNamespace> {
  private static final long serialVersionUID = 1;
  private static final String PERFORMERS = "performers";

  /** Watermarks come ten times a second. A longer step was lag or downtime, and does not count. */
  private static final long MAX_CLOCK_STEP_MS = 250;

  /**
   * Only a few watermarks can be on their way from before a message, and each counts for one step
   * at most.
   */
  private static final long MAX_CLOCK_LAG_MS = 4 * MAX_CLOCK_STEP_MS;

  private static final long SWEEP_MS = 15_000;

  private final OperatorConfig settings;
  private final int chunkFrames;
  private final BackgroundThread.Starter threads;
  private transient PerformerStateCache state;
  private transient ListState<byte[]> frames;
  private transient InternalTimerService<VoidNamespace> timers;
  private transient OperatorSessionContext sessionContext;
  private transient @Nullable FrameStager stager;
  private transient LogGaps gaps;
  private transient Map<String, LogPosition> latestByPartition;
  private transient @Nullable BackgroundThread thread;
  private transient @Nullable RestoredChunks restoredChunks;
  private transient Counter frameCount;
  private transient long instance;
  private transient long openedMs;
  private transient long lastWatermark;
  private transient long performers;
  private transient boolean draining;

  TakeOperator(OperatorConfig settings) {
    this(
        settings,
        settings.live() ? FrameStager.CHUNK_FRAMES : FrameStager.CONVERT_CHUNK_FRAMES,
        BackgroundThread::start);
  }

  TakeOperator(OperatorConfig settings, int chunkFrames, BackgroundThread.Starter threads) {
    this.settings = settings;
    this.chunkFrames = chunkFrames;
    this.threads = threads;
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
    performers = keys().size();
    gaps = new LogGaps();
    latestByPartition = new HashMap<>();
    MetricGroup metrics = getMetricGroup().addGroup("bonestream");
    frameCount = metrics.counter("frames");
    metrics.gauge("performers", (Gauge<Long>) () -> performers);
    Archive archive = settings.archive();
    Consumer<String> onEnded = id -> {};
    if (archive != null) {
      thread = threads.start("bonestream-staging", false);
      stager =
          new FrameStager(
              frames, archive, chunkFrames, instance, thread, metrics.counter("stagingFailures"));
      restoredChunks = new RestoredChunks(archive.staging(), thread);
      onEnded = restoredChunks::forget;
      for (String key : keys()) {
        setCurrentKey(key);
        for (StagedChunks staged : Objects.requireNonNull(state.get()).session.staged()) {
          restoredChunks.check(key, staged);
        }
      }
    }
    sessionContext = new OperatorSessionContext(settings, stager, this::emit, onEnded, metrics);
    // The clock that set the restored timers was never ahead of the wall clock.
    openedMs = getProcessingTimeService().getCurrentProcessingTime();
    sessionContext.nowMs = openedMs;
    timers = getInternalTimerService("timers", VoidNamespaceSerializer.INSTANCE, this);
  }

  @Override
  public void processElement(StreamRecord<InputEvent> record) throws Exception {
    InputEvent event = record.getValue();
    if (event instanceof FrameRead read) {
      accept(read);
    } else if (event instanceof GapNotice notice) {
      warnOfGap(notice.gap());
    } else if (event instanceof RecordingEnded ended) {
      finish(ended);
    } else if (event instanceof PassedOnEvent passedOn) {
      emit(passedOn);
    }
  }

  private void warnOfGap(GapFound gap) throws IOException {
    String warning = gaps.add(gap);
    for (String key : keys()) {
      setCurrentKey(key);
      PerformerState performer = Objects.requireNonNull(load(key));
      performer.session.warnOfGap(gap.partition(), warning);
      state.put(performer);
    }
  }

  /** Of all the task's performers. It changes the current key. */
  private List<String> keys() throws IOException {
    state.writeBack();
    try (Stream<String> keys =
        this.<String>getKeyedStateBackend().getKeys(PERFORMERS, VoidNamespace.INSTANCE)) {
      return keys.toList();
    }
  }

  private void accept(FrameRead read) throws IOException {
    ReceivedFrame received = read.received();
    latestByPartition.put(read.position().partition(), read.position());
    boolean isEnd = received.frame().isEnd();
    frameCount.inc(isEnd ? 0 : 1);
    PerformerState performer = load(read.key());
    if (performer == null) {
      if (isEnd) {
        return;
      }
      if (performers >= settings.takes().maxPerformers()) {
        sessionContext.reject(
            received.rejected(
                "the task already has "
                    + performers
                    + " performers, the limit of takes.max_performers"));
        return;
      }
      performers++;
      performer = new PerformerState();
      performer.instance = instance;
    }
    long sinceWatermarkMs = getProcessingTimeService().getCurrentProcessingTime() - lastWatermark;
    sessionContext.clockLagMs = Math.max(0, Math.min(MAX_CLOCK_LAG_MS, sinceWatermarkMs));
    performer.session.accept(
        received, read.position(), gaps.warningAt(read.position()), sessionContext);
    store(performer);
  }

  private void finish(RecordingEnded ended) throws IOException {
    PerformerState performer = load(ended.key());
    if (performer != null) {
      sessionContext.discarding = ended.discard();
      endAllTakes(performer);
      sessionContext.discarding = false;
    }
    emit(new PerformerFinished(ended.key()));
  }

  private void endAllTakes(PerformerState performer) {
    performer.session.endAll(EndReason.END_OF_INPUT, sessionContext);
    remove(performer);
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    draining = mark.getTimestamp() == Long.MAX_VALUE;
    if (!draining && lastWatermark != 0) {
      sessionContext.nowMs += Math.min(MAX_CLOCK_STEP_MS, mark.getTimestamp() - lastWatermark);
    }
    lastWatermark = mark.getTimestamp();
    super.processWatermark(draining ? mark : new Watermark(sessionContext.nowMs));
  }

  @Override
  public void onEventTime(InternalTimer<String, VoidNamespace> timer) throws IOException {
    PerformerState performer = load(timer.getKey());
    if (performer != null && draining) {
      endAllTakes(performer);
    } else if (performer != null) {
      performer.tickMs = PerformerState.NO_TIMER;
      performer.session.tick(sessionContext);
      store(performer);
    }
  }

  @Override
  public void onProcessingTime(InternalTimer<String, VoidNamespace> timer) throws IOException {
    PerformerState performer = load(timer.getKey());
    if (performer != null) {
      performer.sweepMs = PerformerState.NO_TIMER;
      performer.session.sweep(latestByPartition, sessionContext);
      store(performer);
    }
  }

  private @Nullable PerformerState load(String key) throws IOException {
    sessionContext.key = key;
    PerformerState performer = state.get();
    if (performer != null && performer.instance != instance) {
      performer.instance = instance;
      performer.session.restartClock(openedMs);
    }
    return performer;
  }

  private void store(PerformerState performer) throws IOException {
    if (performer.session.isOver(sessionContext)) {
      remove(performer);
      return;
    }
    if (settings.live()) {
      setTimers(performer);
    }
    state.put(performer);
  }

  /**
   * A timer that is too early is kept, and sets the next one when it fires. So most frames need not
   * touch the timer service.
   */
  private void setTimers(PerformerState performer) {
    long dueMs = Math.max(performer.session.dueMs(sessionContext), sessionContext.nowMs + 1);
    if (dueMs < performer.tickMs) {
      timers.deleteEventTimeTimer(VoidNamespace.INSTANCE, performer.tickMs);
      timers.registerEventTimeTimer(VoidNamespace.INSTANCE, dueMs);
      performer.tickMs = dueMs;
    }
    if (performer.sweepMs == PerformerState.NO_TIMER) {
      performer.sweepMs = timers.currentProcessingTime() + SWEEP_MS;
      timers.registerProcessingTimeTimer(VoidNamespace.INSTANCE, performer.sweepMs);
    }
  }

  private void remove(PerformerState performer) {
    timers.deleteEventTimeTimer(VoidNamespace.INSTANCE, performer.tickMs);
    timers.deleteProcessingTimeTimer(VoidNamespace.INSTANCE, performer.sweepMs);
    state.remove();
    frames.clear();
    performers--;
  }

  private void emit(OutputEvent event) {
    output.collect(new StreamRecord<>(event));
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpointId) throws Exception {
    super.prepareSnapshotPreBarrier(checkpointId);
    state.writeBack();
    if (stager != null && restoredChunks != null) {
      stager.awaitWritesOfEndedTakes();
      stager.problem().or(restoredChunks::problem).map(TaskProblem::new).ifPresent(this::emit);
    }
  }

  @Override
  public void finish() throws Exception {
    if (stager != null) {
      stager.awaitWritesOfEndedTakes();
    }
    super.finish();
  }

  @Override
  public void close() throws Exception {
    if (thread != null) {
      thread.close(0);
    }
    super.close();
  }
}
