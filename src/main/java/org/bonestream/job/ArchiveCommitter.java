package org.bonestream.job;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.api.common.operators.MailboxExecutor;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.bonestream.common.state.StateIo;
import org.bonestream.job.archive.Archive;
import org.bonestream.job.archive.EndedTake;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.OutputEvent.PerformerFinished;
import org.bonestream.job.event.OutputEvent.TakeEnded;
import org.bonestream.job.event.OutputEvent.TakePublished;
import org.bonestream.job.event.OutputEvent.TaskProblem;
import org.bonestream.job.event.PassedOnEvent.Rejected;
import org.bonestream.take.StagedChunks;

/**
 * Commits ended takes to the archive in two phases, as Flink's transactional sinks do, and passes
 * all other events on.
 *
 * <p>A take is written only once a checkpoint holds its end, since after a restore from an earlier
 * one it might go on. Its staged frames are deleted only once a checkpoint knows that it was
 * written.
 */
final class ArchiveCommitter extends AbstractStreamOperator<OutputEvent>
    implements OneInputStreamOperator<OutputEvent, OutputEvent> {
  private static final long serialVersionUID = 1;

  /** With more than this waiting for the worker, the task takes no more input. */
  private static final long MAX_QUEUED_BYTES = 64 << 20;

  private static final long MAX_QUEUED_BYTES_IN_CONVERT = 8 << 20;

  /** A take to write, or a written one to clear away. */
  private static final class PendingWork {
    final byte[] bytes;
    long checkpoint = Long.MAX_VALUE;
    boolean started;

    PendingWork(byte[] bytes) {
      this.bytes = bytes;
    }

    /** Whether it is to be started now, which is true only once. */
    boolean startsAt(long completedCheckpoint) {
      boolean starts = !started && checkpoint <= completedCheckpoint;
      started |= starts;
      return starts;
    }
  }

  private final Archive archive;
  private final BackgroundThread.Starter threads;
  private transient Set<PendingWork> toWrite;
  private transient Set<PendingWork> toClear;
  private transient ListState<byte[]> toWriteState;
  private transient ListState<byte[]> toClearState;
  private transient ArchiveWorker worker;
  private transient Counter takes;
  private transient Counter rejects;
  private transient long queuedBytes;
  private transient int queuedFinishes;

  @SuppressWarnings("NullAway.Init") // Flink sets it before anything else.
  private transient MailboxExecutor mailbox;

  ArchiveCommitter(Archive archive) {
    this(archive, BackgroundThread::start);
  }

  ArchiveCommitter(Archive archive, BackgroundThread.Starter threads) {
    this.archive = archive;
    this.threads = threads;
  }

  @Override
  public void setMailboxExecutor(MailboxExecutor executor) {
    super.setMailboxExecutor(executor);
    mailbox = executor;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    toWriteState = listState(context, "ended-takes");
    toClearState = listState(context, "written-takes");
    toWrite = restore(toWriteState);
    toClear = restore(toClearState);
  }

  private static ListState<byte[]> listState(StateInitializationContext context, String name)
      throws Exception {
    return context
        .getOperatorStateStore()
        .getListState(new ListStateDescriptor<>(name, BytePrimitiveArraySerializer.INSTANCE));
  }

  private static Set<PendingWork> restore(ListState<byte[]> state) throws Exception {
    Set<PendingWork> pending = new LinkedHashSet<>();
    state.get().forEach(bytes -> pending.add(new PendingWork(bytes)));
    return pending;
  }

  @Override
  public void open() throws Exception {
    super.open();
    MetricGroup metrics = getMetricGroup().addGroup("bonestream");
    takes = metrics.counter("takes");
    rejects = metrics.counter("rejects");
    metrics.gauge("waitingTakes", (Gauge<Integer>) () -> toWrite.size());
    worker =
        new ArchiveWorker(
            archive, threads.start("bonestream-archive", archive.durable()), mailbox, metrics);
    start(Long.MAX_VALUE);
  }

  @Override
  public void processElement(StreamRecord<OutputEvent> record) throws Exception {
    OutputEvent event = record.getValue();
    if (event instanceof TakeEnded ended) {
      enqueue(new PendingWork(StateIo.save(ended.take())));
    } else if (event instanceof PerformerFinished) {
      queuedFinishes++;
      worker.afterPendingWork(
          () -> {
            queuedFinishes--;
            emit(event);
          });
    } else {
      emit(event);
    }
  }

  private void enqueue(PendingWork work) throws IOException, InterruptedException {
    while (queuedBytes > (archive.durable() ? MAX_QUEUED_BYTES : MAX_QUEUED_BYTES_IN_CONVERT)) {
      mailbox.yield();
    }
    toWrite.add(work);
    if (!archive.durable()) {
      work.started = true;
      write(work);
    }
  }

  private void write(PendingWork work) throws IOException {
    EndedTake take = EndedTake.fromBytes(work.bytes);
    byte[] staged = StateIo.save(take.staged());
    queuedBytes += work.bytes.length;
    worker.publish(
        take,
        outcome -> {
          queuedBytes -= work.bytes.length;
          toWrite.remove(work);
          if (archive.durable() && !outcome.cleared()) {
            toClear.add(new PendingWork(staged));
          }
          outcome.events().forEach(this::emit);
        });
  }

  private void emit(OutputEvent event) {
    if (event instanceof TakePublished) {
      takes.inc();
    } else if (event instanceof Rejected) {
      rejects.inc();
    }
    output.collect(new StreamRecord<>(event));
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpointId) throws Exception {
    super.prepareSnapshotPreBarrier(checkpointId);
    worker.problem().map(TaskProblem::new).ifPresent(this::emit);
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    toWriteState.update(snapshot(toWrite, context.getCheckpointId()));
    toClearState.update(snapshot(toClear, context.getCheckpointId()));
  }

  private static List<byte[]> snapshot(Set<PendingWork> pending, long checkpointId) {
    List<byte[]> all = new ArrayList<>();
    for (PendingWork work : pending) {
      work.checkpoint = Math.min(work.checkpoint, checkpointId);
      all.add(work.bytes);
    }
    return all;
  }

  @Override
  public void notifyCheckpointComplete(long checkpointId) throws Exception {
    super.notifyCheckpointComplete(checkpointId);
    start(checkpointId);
  }

  private void start(long completedCheckpoint) throws IOException {
    for (PendingWork work : toWrite) {
      if (work.startsAt(completedCheckpoint)) {
        write(work);
      }
    }
    for (PendingWork work : toClear) {
      if (work.startsAt(completedCheckpoint)) {
        worker.clear(StateIo.restore(new StagedChunks(""), work.bytes), () -> toClear.remove(work));
      }
    }
  }

  /** The input has ended for good, so no take can go on. */
  @Override
  public void finish() throws Exception {
    while (!toWrite.isEmpty() || queuedFinishes > 0) {
      for (PendingWork work : toWrite) {
        if (work.startsAt(Long.MAX_VALUE)) {
          write(work);
        }
      }
      mailbox.yield();
    }
    super.finish();
  }

  @Override
  public void close() throws Exception {
    try {
      if (worker != null) {
        worker.close();
      }
    } finally {
      super.close();
    }
  }
}
