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
import org.bonestream.take.StagedChunks;

/**
 * Has ended takes written, and passes all else on.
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
  private static final class Chore {
    final byte[] bytes;
    long checkpoint = Long.MAX_VALUE;
    boolean started;

    Chore(byte[] bytes) {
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
  private transient Set<Chore> toWrite;
  private transient Set<Chore> toClear;
  private transient ListState<byte[]> toWriteState;
  private transient ListState<byte[]> toClearState;
  private transient ArchiveWorker worker;
  private transient Counter takes;
  private transient Counter rejects;
  private transient long queuedBytes;
  private transient int queuedMarks;

  @SuppressWarnings("NullAway.Init") // Flink sets it before anything else.
  private transient MailboxExecutor mailbox;

  ArchiveCommitter(Archive archive) {
    this.archive = archive;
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

  private static Set<Chore> restore(ListState<byte[]> state) throws Exception {
    Set<Chore> chores = new LinkedHashSet<>();
    state.get().forEach(bytes -> chores.add(new Chore(bytes)));
    return chores;
  }

  @Override
  public void open() throws Exception {
    super.open();
    MetricGroup counts = getMetricGroup().addGroup("bonestream");
    takes = counts.counter("takes");
    rejects = counts.counter("rejects");
    counts.gauge("waitingTakes", (Gauge<Integer>) () -> toWrite.size());
    worker = new ArchiveWorker(archive, mailbox, counts);
    start(Long.MAX_VALUE);
  }

  @Override
  public void processElement(StreamRecord<OutputEvent> record) throws Exception {
    OutputEvent in = record.getValue();
    switch (in.kind()) {
      case ENDED -> enqueue(new Chore(in.value()));
      case FINISHED -> {
        queuedMarks++;
        worker.afterwards(
            () -> {
              queuedMarks--;
              emit(in);
            });
      }
      default -> emit(in);
    }
  }

  private void enqueue(Chore chore) throws IOException, InterruptedException {
    while (queuedBytes > (archive.durable() ? MAX_QUEUED_BYTES : MAX_QUEUED_BYTES_IN_CONVERT)) {
      mailbox.yield();
    }
    toWrite.add(chore);
    if (!archive.durable()) {
      chore.started = true;
      write(chore);
    }
  }

  private void write(Chore chore) throws IOException {
    EndedTake take = EndedTake.fromBytes(chore.bytes);
    byte[] staged = StateIo.save(take.staged());
    queuedBytes += chore.bytes.length;
    worker.publish(
        take,
        result -> {
          queuedBytes -= chore.bytes.length;
          toWrite.remove(chore);
          if (archive.durable() && take.staged().chunks() > 0) {
            toClear.add(new Chore(staged));
          }
          emit(result);
        });
  }

  private void emit(OutputEvent outgoing) {
    if (outgoing.kind() == OutputEvent.OutputKind.PUBLISHED) {
      takes.inc();
    } else if (outgoing.kind() == OutputEvent.OutputKind.REJECT) {
      rejects.inc();
    }
    output.collect(new StreamRecord<>(outgoing));
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    toWriteState.update(snapshot(toWrite, context.getCheckpointId()));
    toClearState.update(snapshot(toClear, context.getCheckpointId()));
  }

  private static List<byte[]> snapshot(Set<Chore> chores, long checkpointId) {
    List<byte[]> all = new ArrayList<>();
    for (Chore chore : chores) {
      chore.checkpoint = Math.min(chore.checkpoint, checkpointId);
      all.add(chore.bytes);
    }
    return all;
  }

  @Override
  public void notifyCheckpointComplete(long checkpointId) throws Exception {
    super.notifyCheckpointComplete(checkpointId);
    start(checkpointId);
  }

  private void start(long completedCheckpoint) throws IOException {
    for (Chore chore : toWrite) {
      if (chore.startsAt(completedCheckpoint)) {
        write(chore);
      }
    }
    for (Chore chore : toClear) {
      if (chore.startsAt(completedCheckpoint)) {
        worker.clear(
            StateIo.restore(new StagedChunks(""), chore.bytes), () -> toClear.remove(chore));
      }
    }
  }

  /** The input has ended for good, so no take can go on. */
  @Override
  public void finish() throws Exception {
    while (!toWrite.isEmpty() || queuedMarks > 0) {
      for (Chore chore : toWrite) {
        if (chore.startsAt(Long.MAX_VALUE)) {
          write(chore);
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
