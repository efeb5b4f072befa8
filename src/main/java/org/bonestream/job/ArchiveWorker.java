package org.bonestream.job;

import java.io.IOException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.flink.api.common.operators.MailboxExecutor;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.ThreadSafeSimpleCounter;
import org.apache.flink.util.ExceptionUtils;
import org.bonestream.common.BadInputException;
import org.bonestream.job.archive.Archive;
import org.bonestream.job.archive.EndedTake;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.OutputEvent.TakePublished;
import org.bonestream.job.event.PassedOnEvent.Rejected;
import org.bonestream.message.Reject;
import org.bonestream.take.StagedChunks;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes takes on a thread of its own, so that a long one never holds up live poses or a
 * checkpoint. Each result comes back on the task's thread.
 */
final class ArchiveWorker {
  private static final Logger LOG = LoggerFactory.getLogger(ArchiveWorker.class);
  private static final int RETRY_S = 2;

  /** Staged frames that are missing may be on a disk that comes back. They get ten minutes. */
  private static final int TRIES_BEFORE_LOSS = 600 / RETRY_S;

  private static final int CLOSE_TIMEOUT_S = 10;

  private final ScheduledThreadPoolExecutor thread;
  private final Archive archive;
  private final MailboxExecutor task;
  private final Counter solveMillis;
  private final Counter failures;

  ArchiveWorker(Archive archive, MailboxExecutor task, MetricGroup metrics) {
    this.archive = archive;
    this.task = task;
    String name = "bonestream-archive";
    thread =
        new ScheduledThreadPoolExecutor(
            1, archive.durable() ? Threads.lowPriority(name) : Threads.named(name));
    solveMillis = metrics.counter("archiveMillis", new ThreadSafeSimpleCounter());
    failures = metrics.counter("archiveFailures", new ThreadSafeSimpleCounter());
    thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  /** {@code done} gets the take's record, or a reject. */
  void publish(EndedTake take, Consumer<OutputEvent> done) {
    schedule(0, () -> attempt(take, done, 0));
  }

  private void attempt(EndedTake take, Consumer<OutputEvent> done, int tries) {
    long start = System.nanoTime();
    OutputEvent result;
    try {
      Archive.Published published = archive.publish(take, tries >= TRIES_BEFORE_LOSS);
      result = new TakePublished(take.key(), published);
    } catch (BadInputException e) {
      LOG.warn("Cannot solve a take of {}", take.key(), e);
      result = rejected(take, "the take cannot be solved: " + e.getMessage());
    } catch (IOException e) {
      failures.inc();
      if (archive.durable()) {
        if (tries % 30 == 0) {
          LOG.error("Cannot write a take of {} yet: {}", take.key(), e.toString());
        }
        schedule(RETRY_S, () -> attempt(take, done, tries + 1));
        return;
      }
      result = rejected(take, "the take cannot be written: " + e.getMessage());
    }
    solveMillis.inc(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start));
    if (take.staged().chunks() == 0 || !archive.durable()) {
      tryToClear(take.staged());
    }
    OutputEvent outcome = result;
    runOnTaskThread(() -> done.accept(outcome));
  }

  private OutputEvent rejected(EndedTake take, String cause) {
    // A conversion's client knows the recording's name, and fills it in.
    String source = archive.durable() ? "take " + take.liveName() + " of " + take.key() : "";
    return new Rejected(take.key(), Reject.of(source, cause, new byte[0]));
  }

  void clear(StagedChunks staged, Runnable done) {
    schedule(0, () -> clearWithRetry(staged, done));
  }

  private void clearWithRetry(StagedChunks staged, Runnable done) {
    if (tryToClear(staged)) {
      runOnTaskThread(done);
    } else {
      schedule(RETRY_S, () -> clearWithRetry(staged, done));
    }
  }

  private boolean tryToClear(StagedChunks staged) {
    try {
      if (archive.durable()) {
        archive.staging().clear(staged);
      } else {
        // A conversion does not try a take again, and clears the folders above at its end.
        archive.staging().clearOnly(staged);
      }
      return true;
    } catch (IOException e) {
      LOG.debug("Cannot clear staged frames", e);
      return false;
    }
  }

  /** Runs on the task's thread, after the results of what was handed in before. */
  void afterPendingWork(Runnable action) {
    schedule(0, () -> runOnTaskThread(action));
  }

  private void schedule(int seconds, Runnable work) {
    Runnable guarded =
        () -> {
          try {
            work.run();
          } catch (RuntimeException | Error e) {
            runOnTaskThread(() -> ExceptionUtils.rethrow(e));
          }
        };
    try {
      var unused = thread.schedule(guarded, seconds, TimeUnit.SECONDS);
    } catch (RejectedExecutionException closed) {
      LOG.debug("The task has closed, and its state still holds the work", closed);
    }
  }

  private void runOnTaskThread(Runnable action) {
    try {
      task.execute(action::run, "archive result");
    } catch (RejectedExecutionException closed) {
      LOG.debug("The task has closed, and the take is announced after the next start", closed);
    }
  }

  /**
   * Gives the takes that are being written a little time, so that a clean stop leaves their files
   * behind.
   */
  void close() throws InterruptedException {
    thread.shutdown();
    try {
      thread.awaitTermination(CLOSE_TIMEOUT_S, TimeUnit.SECONDS);
    } finally {
      thread.shutdownNow();
    }
  }
}
