package org.bonestream.job;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.core.fs.Path;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.streaming.runtime.tasks.mailbox.Mail;
import org.apache.flink.streaming.runtime.tasks.mailbox.TaskMailbox;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.bonestream.export.Exporter;
import org.bonestream.job.archive.Archive;
import org.bonestream.job.archive.Staging;
import org.bonestream.job.archive.Storage;
import org.bonestream.job.event.InputEvent;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.settings.Settings;

/**
 * The real operators and archive in Flink's test harnesses, on one thread. The caller decides when
 * each background step runs.
 */
final class SimulatedJob implements AutoCloseable {
  static final Path ARCHIVE = new Path("/");

  private static final int MAX_PARALLELISM = 12;

  /** The state of all tasks at one checkpoint. */
  record SavedState(int parallelism, OperatorSubtaskState takes, OperatorSubtaskState commits) {}

  private record ScheduledWork(long dueMs, Runnable work) {}

  private final class SimulatedThread implements BackgroundThread {
    final List<ScheduledWork> queue = new ArrayList<>();

    @Override
    public void schedule(long delayMs, Runnable work) {
      queue.add(new ScheduledWork(nowMs + delayMs, work));
      queue.sort(Comparator.comparingLong(ScheduledWork::dueMs));
    }

    boolean runNext() {
      if (queue.isEmpty() || queue.get(0).dueMs > nowMs) {
        return false;
      }
      queue.remove(0).work.run();
      return true;
    }

    @Override
    public void close(long timeoutMs) {
      queue.clear();
    }
  }

  /** What reaches the sink. */
  final List<OutputEvent> output = new ArrayList<>();

  private final List<KeyedOneInputStreamOperatorTestHarness<String, InputEvent, OutputEvent>>
      takes = new ArrayList<>();
  private final List<OneInputStreamOperatorTestHarness<OutputEvent, OutputEvent>> commits =
      new ArrayList<>();
  private final List<SimulatedThread> threads = new ArrayList<>();
  private long nowMs;

  SimulatedJob(
      Storage storage,
      Settings settings,
      int chunkFrames,
      int parallelism,
      SavedState restored,
      long nowMs)
      throws Exception {
    this.nowMs = nowMs;
    Archive archive =
        new Archive(
            ARCHIVE,
            new Staging(storage, ARCHIVE, "job"),
            settings.solveConfig(),
            Exporter.create(settings.export()),
            true,
            Map.of());
    OperatorConfig config =
        new OperatorConfig(
            settings.takes(), archive.solveConfig(), archive.exporter(), true, archive);
    BackgroundThread.Starter starter =
        (name, lowPriority) -> {
          threads.add(new SimulatedThread());
          return threads.get(threads.size() - 1);
        };
    for (int task = 0; task < parallelism; task++) {
      takes.add(
          new KeyedOneInputStreamOperatorTestHarness<>(
              new TakeOperator(config, chunkFrames, starter),
              InputEvent::key,
              Types.STRING,
              MAX_PARALLELISM,
              parallelism,
              task));
      commits.add(
          new OneInputStreamOperatorTestHarness<>(
              new ArchiveCommitter(archive, starter), MAX_PARALLELISM, parallelism, task));
      open(
          takes.get(task),
          restored == null
              ? null
              : repartition(restored.takes, restored.parallelism, parallelism, task));
      open(
          commits.get(task),
          restored == null
              ? null
              : repartition(restored.commits, restored.parallelism, parallelism, task));
    }
  }

  private static OperatorSubtaskState repartition(
      OperatorSubtaskState state, int from, int to, int task) {
    return AbstractStreamOperatorTestHarness.repartitionOperatorState(
        state, MAX_PARALLELISM, from, to, task);
  }

  private void open(
      AbstractStreamOperatorTestHarness<OutputEvent> harness, OperatorSubtaskState state)
      throws Exception {
    harness.setup(OutputEvent.TYPE.createSerializer(new SerializerConfigImpl()));
    harness.setProcessingTime(nowMs);
    if (state != null) {
      harness.initializeState(state);
    }
    harness.open();
  }

  int parallelism() {
    return takes.size();
  }

  void accept(InputEvent event) throws Exception {
    takes
        .get(
            KeyGroupRangeAssignment.assignKeyToParallelOperator(
                event.key(), MAX_PARALLELISM, parallelism()))
        .processElement(event, 0);
    forward();
  }

  /** With {@code caughtUp}, the job has read all that was appended before then. */
  void advanceTo(long timeMs, boolean caughtUp) throws Exception {
    nowMs = timeMs;
    for (var task : takes) {
      task.setProcessingTime(nowMs);
      if (caughtUp) {
        task.processWatermark(nowMs);
      }
    }
    forward();
  }

  /**
   * Lets each background thread and each task's mailbox take a step, if {@code chosen} says so.
   * Returns whether any did.
   */
  boolean work(BooleanSupplier chosen) throws Exception {
    boolean worked = false;
    for (SimulatedThread thread : threads) {
      worked |= chosen.getAsBoolean() && thread.runNext();
    }
    for (var task : commits) {
      Optional<Mail> mail =
          chosen.getAsBoolean()
              ? task.getTaskMailbox().tryTake(TaskMailbox.MIN_PRIORITY)
              : Optional.empty();
      if (mail.isPresent()) {
        mail.get().run();
        worked = true;
      }
    }
    forward();
    return worked;
  }

  SavedState snapshot(long checkpoint) throws Exception {
    OperatorSubtaskState[] takeStates = new OperatorSubtaskState[parallelism()];
    OperatorSubtaskState[] commitStates = new OperatorSubtaskState[parallelism()];
    for (int task = 0; task < parallelism(); task++) {
      takes.get(task).prepareSnapshotPreBarrier(checkpoint);
      forward();
      commits.get(task).prepareSnapshotPreBarrier(checkpoint);
      forward();
      takeStates[task] = takes.get(task).snapshot(checkpoint, nowMs);
      commitStates[task] = commits.get(task).snapshot(checkpoint, nowMs);
    }
    return new SavedState(
        parallelism(),
        AbstractStreamOperatorTestHarness.repackageState(takeStates),
        AbstractStreamOperatorTestHarness.repackageState(commitStates));
  }

  void notifyComplete(int task, long checkpoint) throws Exception {
    commits.get(task).notifyOfCompletedCheckpoint(checkpoint);
  }

  int keyedEntries() {
    return takes.stream()
        .mapToInt(
            task ->
                task.numKeyedStateEntries()
                    + task.numEventTimeTimers()
                    + task.numProcessingTimeTimers())
        .sum();
  }

  private void forward() throws Exception {
    for (int task = 0; task < parallelism(); task++) {
      for (OutputEvent event : drain(takes.get(task))) {
        commits.get(task).processElement(event, 0);
      }
      output.addAll(drain(commits.get(task)));
    }
  }

  private static List<OutputEvent> drain(AbstractStreamOperatorTestHarness<OutputEvent> harness) {
    List<OutputEvent> events = harness.extractOutputValues();
    harness.getOutput().clear();
    return events;
  }

  /** As a task that fails: the operators are closed, but not finished. */
  @Override
  public void close() throws Exception {
    for (var harness :
        Stream.<AbstractStreamOperatorTestHarness<OutputEvent>>concat(
                takes.stream(), commits.stream())
            .toList()) {
      harness.getOperator().close();
      harness.getEnvironment().close();
    }
  }
}
