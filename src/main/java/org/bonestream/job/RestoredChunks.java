package org.bonestream.job;

import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.bonestream.common.state.StateIo;
import org.bonestream.job.archive.Staging;
import org.bonestream.take.StagedChunks;

/**
 * Checks in the background that the staged chunks of restored open takes are there, so that their
 * loss is known long before the takes end.
 */
final class RestoredChunks {
  private static final long RECHECK_MS = 2000;

  private record RestoredTake(String performer, StagedChunks staged) {}

  private final Staging staging;
  private final BackgroundThread thread;

  /** By {@link StagedChunks#id}. */
  private final Map<String, RestoredTake> unchecked = new ConcurrentHashMap<>();

  private final Map<String, String> problems = new ConcurrentHashMap<>();

  RestoredChunks(Staging staging, BackgroundThread thread) {
    this.staging = staging;
    this.thread = thread;
  }

  void check(String performer, StagedChunks staged) throws IOException {
    if (staged.chunks() > 0) {
      unchecked.put(
          staged.id(),
          new RestoredTake(performer, StateIo.restore(new StagedChunks(""), StateIo.save(staged))));
      thread.schedule(0, () -> checkNow(staged.id()));
    }
  }

  private void checkNow(String id) {
    RestoredTake take = unchecked.get(id);
    if (take == null) {
      return;
    }
    try {
      int missing = staging.countMissing(take.staged);
      if (missing == 0) {
        forget(id);
        return;
      }
      problems.put(
          id,
          "%d chunks of an open take of %s are missing from %s; put them back, unless the take is in the archive already"
              .formatted(missing, take.performer, staging.location()));
    } catch (IOException e) {
      problems.put(id, staging.location() + " cannot be read: " + e.getMessage());
    }
    thread.schedule(RECHECK_MS, () -> checkNow(id));
  }

  /** The committer looks after a take that has ended. */
  void forget(String id) {
    unchecked.remove(id);
    problems.remove(id);
  }

  Optional<String> problem() {
    return unchecked.keySet().stream().map(problems::get).filter(Objects::nonNull).findFirst();
  }
}
