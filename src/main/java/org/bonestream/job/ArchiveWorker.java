package org.bonestream.job;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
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
import org.bonestream.job.archive.Staging;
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
  private static final long RETRY_MS = 2000;

  /** Staged frames that are missing may be on a disk that comes back. They get ten minutes. */
  static final int TRIES_BEFORE_LOSS = (int) (600_000 / RETRY_MS);

  /**
   * A solve that has thrown an {@link Error}, or that its process did not survive, this often is
   * not tried again.
   */
  static final int MAX_FATAL_ATTEMPTS = 4;

  private static final long CLOSE_TIMEOUT_MS = 10_000;

  /** A take, and what has gone wrong with it so far. */
  private static final class Publication {
    final EndedTake take;
    final Consumer<Outcome> done;
    int failures;
    int triesWithLostChunks;
    int errors;
    String lastError = "its solve ended the process";

    Publication(EndedTake take, Consumer<Outcome> done) {
      this.take = take;
      this.done = done;
    }
  }

  /**
   * What became of a take.
   *
   * @param events its record, rejects, or neither if it was in the archive already
   * @param cleared whether its staging folder is gone
   */
  record Outcome(List<OutputEvent> events, boolean cleared) {}

  private final long id = ThreadLocalRandom.current().nextLong();
  private final BackgroundThread thread;
  private final Archive archive;
  private final MailboxExecutor task;
  private final Counter solveMillis;
  private final Counter failures;
  private final Counter gaps;

  /**
   * Takes of one performer and name keep their order while one is tried again, since the first gets
   * the name. Only the background thread uses this.
   */
  private final Map<List<String>, Deque<Publication>> queues = new HashMap<>();

  private final Map<Publication, String> problems = new ConcurrentHashMap<>();

  ArchiveWorker(
      Archive archive, BackgroundThread thread, MailboxExecutor task, MetricGroup metrics) {
    this.archive = archive;
    this.thread = thread;
    this.task = task;
    solveMillis = metrics.counter("archiveMillis", new ThreadSafeSimpleCounter());
    failures = metrics.counter("archiveFailures", new ThreadSafeSimpleCounter());
    gaps = metrics.counter("gaps", new ThreadSafeSimpleCounter());
  }

  static String unwritable(Archive archive, Exception failure) {
    return "the archive "
        + archive.folder()
        + " cannot be written to, and takes are kept until it can: "
        + rootCause(failure);
  }

  private static String rootCause(Throwable failure) {
    Throwable cause = failure.getCause();
    return cause == null ? failure.toString() : rootCause(cause);
  }

  /** Why takes are waiting, if they are. */
  Optional<String> problem() {
    return problems.values().stream().findFirst();
  }

  void publish(EndedTake take, Consumer<Outcome> done) {
    schedule(
        0,
        () -> {
          Deque<Publication> queue =
              queues.computeIfAbsent(queueKey(take), key -> new ArrayDeque<>());
          queue.add(new Publication(take, done));
          if (queue.size() == 1) {
            attempt(queue.element());
          }
        });
  }

  private static List<String> queueKey(EndedTake take) {
    return List.of(take.key(), take.expectedName());
  }

  private void attempt(Publication publication) {
    EndedTake take = publication.take;
    long start = System.nanoTime();
    List<OutputEvent> events;
    try {
      events = archive.durable() ? publishOrSetAside(publication) : publishNow(publication);
    } catch (BadInputException e) {
      LOG.warn("Cannot solve a take of {}", take.key(), e);
      events = List.of(rejected(take, "the take cannot be solved: " + e.getMessage()));
    } catch (IOException | RuntimeException | Error e) {
      failures.inc();
      if (archive.durable()) {
        retry(publication, e);
        return;
      }
      events =
          List.of(
              rejected(
                  take,
                  "the take cannot be "
                      + (e instanceof Error ? "solved: " + e : "written: " + e.getMessage())));
    }
    problems.remove(publication);
    solveMillis.inc(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start));
    // A restore may need the chunks again, but not the drafts.
    boolean cleared =
        (take.staged().chunks() == 0 || !archive.durable()) && tryToClear(take.staged());
    Outcome outcome = new Outcome(events, cleared);
    runOnTaskThread(() -> publication.done.accept(outcome));
    Deque<Publication> queue = Objects.requireNonNull(queues.get(queueKey(take)));
    queue.remove();
    if (queue.isEmpty()) {
      queues.remove(queueKey(take));
    } else {
      schedule(0, () -> attempt(queue.element()));
    }
  }

  /**
   * The attempt is marked in the staging folder, since running out of memory may end the process.
   */
  private List<OutputEvent> publishOrSetAside(Publication publication) throws IOException {
    EndedTake take = publication.take;
    try {
      int fatal = archive.staging().beginAttempt(take.staged(), id) + publication.errors;
      if (fatal < MAX_FATAL_ATTEMPTS) {
        return publishNow(publication);
      }
      return List.of(
          rejected(
              take,
              "the take was set aside after %d tries, as %s; its frames are in %s"
                  .formatted(fatal, publication.lastError, archive.setAside(take))));
    } finally {
      archive.staging().endAttempt(take.staged(), id);
    }
  }

  private List<OutputEvent> publishNow(Publication publication) throws IOException {
    EndedTake take = publication.take;
    boolean lossy = publication.triesWithLostChunks >= TRIES_BEFORE_LOSS;
    List<OutputEvent> events = new ArrayList<>();
    try {
      archive
          .publish(take, false)
          .ifPresent(published -> events.add(new TakePublished(take.key(), published)));
    } catch (Staging.LostChunkException loss) {
      if (!lossy) {
        throw loss;
      }
      archive
          .publish(take, true)
          .ifPresent(published -> events.add(new TakePublished(take.key(), published)));
      gaps.inc();
      events.add(rejected(take, "some of the take's frames are lost: " + loss.getMessage()));
    }
    return events;
  }

  private void retry(Publication publication, Throwable failure) {
    EndedTake take = publication.take;
    String problem;
    if (failure instanceof Staging.LostChunkException) {
      publication.triesWithLostChunks++;
      problem =
          "a take of %s waits up to ten minutes for staged frames to be put back: %s"
              .formatted(take.key(), failure.getMessage());
    } else if (failure instanceof Exception unwritten) {
      problem = unwritable(archive, unwritten);
    } else {
      publication.errors++;
      publication.lastError = "its solve threw " + failure;
      problem =
          "the solve of a take of %s threw %s, and is tried again".formatted(take.key(), failure);
    }
    problems.put(publication, problem);
    if (publication.failures++ % 30 == 0) {
      LOG.error("Cannot write a take of {} yet: {}", take.key(), failure.toString());
    }
    schedule(RETRY_MS, () -> attempt(publication));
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
      schedule(RETRY_MS, () -> clearWithRetry(staged, done));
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
    } catch (IOException | RuntimeException e) {
      LOG.debug("Cannot clear staged frames", e);
      return false;
    }
  }

  /** Runs on the task's thread, after the results of what was handed in before. */
  void afterPendingWork(Runnable action) {
    schedule(0, () -> runOnTaskThread(action));
  }

  private void schedule(long delayMs, Runnable work) {
    thread.schedule(
        delayMs,
        () -> {
          try {
            work.run();
          } catch (RuntimeException | Error e) {
            runOnTaskThread(() -> ExceptionUtils.rethrow(e));
          }
        });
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
    thread.close(CLOSE_TIMEOUT_MS);
  }
}
