package org.bonestream.job.cluster;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.api.common.JobID;
import org.apache.flink.core.fs.FSDataOutputStream;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.bonestream.common.BadInputException;
import org.bonestream.job.archive.FlinkStorage;
import org.jspecify.annotations.Nullable;

/**
 * The folder of one start of a job: Flink's checkpoints, the savepoint of a clean stop, and marker
 * files. Flink deletes the checkpoints of a job that is stopped, so an empty folder alone does not
 * tell whether its run made progress. Each marker is written once, as object stores prefer. The
 * first release wrote none.
 */
record RunFolder(Path path) {
  /** Holds the job's id, the time in epoch milliseconds, and "embedded" or "cluster". */
  private static final String STARTED = "started";

  private static final String CHECKPOINTED = "checkpointed";

  /** Holds the path of the job's last state, or {@link #NO_STATE}. */
  private static final String ENDED = "ended";

  private static final String NO_STATE = "none";
  private static final Pattern START =
      Pattern.compile("(\\p{XDigit}{32}) (\\d{1,18}) (embedded|cluster)");

  /** Asks a cluster about a job that has ended. */
  interface JobHistory {
    Optional<JobSnapshot> of(JobID job) throws InterruptedException;
  }

  void markStarted(JobID job, boolean embedded) throws IOException {
    write(STARTED, job + " " + System.currentTimeMillis() + (embedded ? " embedded" : " cluster"));
  }

  Path startMarker() {
    return new Path(path, STARTED);
  }

  void markCheckpointed() throws IOException {
    write(CHECKPOINTED, "yes");
  }

  /** A cluster forgets a job after an hour, and when it restarts. */
  void markEnded(JobSnapshot last) throws IOException {
    write(ENDED, last.latestState().isEmpty() ? NO_STATE : last.latestState());
  }

  Optional<JobID> jobId() throws IOException {
    Matcher start = START.matcher(read(STARTED));
    return (start.matches() ? Optional.of(start.group(1)) : jobFolder().map(Path::getName))
        .map(JobID::fromHexString);
  }

  long startedMs() throws IOException {
    Matcher start = START.matcher(read(STARTED));
    return start.matches() ? Long.parseLong(start.group(2)) : modifiedMs(path);
  }

  /** Flink's folder in this one, which the JobManager makes before the job runs. */
  Optional<Path> jobFolder() throws IOException {
    return children(path).stream()
        .filter(child -> child.getName().matches("\\p{XDigit}{32}"))
        .findFirst();
  }

  /**
   * The state that this run ended with, or null if it made no progress. Throws {@link
   * BadInputException} if it did or may have, and that state cannot be found.
   *
   * @param history null if the job is now to run embedded
   */
  @Nullable SavedState finalState(@Nullable JobHistory history)
      throws IOException, InterruptedException {
    String wayOut =
        "give --savepoint, or move %s away to start from the state before it and read the frames since then again"
            .formatted(SavedState.display(path));
    List<SavedState> states = new ArrayList<>();
    for (Path child : children(path)) {
      if (child.getName().startsWith("savepoint-") && SavedState.isComplete(child)) {
        states.add(SavedState.read(child, wayOut));
      }
    }
    Path checkpoint = latestCheckpoint();
    if (checkpoint != null) {
      states.add(SavedState.read(checkpoint, wayOut));
    }
    SavedState latest = states.stream().max(Comparator.comparingLong(SavedState::id)).orElse(null);
    if (latest != null && (checkpoint != null || latest.endedTheJob())) {
      return latest;
    }
    String ended = read(ENDED);
    Optional<JobID> job = jobId();
    if (ended.isEmpty() && history != null && job.isPresent()) {
      ended =
          history
              .of(job.get())
              .map(last -> last.latestState().isEmpty() ? NO_STATE : last.latestState())
              .orElse("");
    }
    boolean named = !ended.isEmpty() && !ended.equals(NO_STATE);
    if (named && SavedState.isComplete(new Path(ended))) {
      return SavedState.read(new Path(ended), wayOut);
    }
    if (named
        || latest != null
        || !read(CHECKPOINTED).isEmpty()
        || (ended.isEmpty() && mayHaveCheckpointed(history != null))) {
      throw new BadInputException(
          "the latest state of %s%s is gone, as after flink stop, and an older one would repeat its work; %s"
              .formatted(
                  SavedState.display(path),
                  named ? ", " + SavedState.display(new Path(ended)) + "," : "",
                  wayOut));
    }
    return null;
  }

  private boolean mayHaveCheckpointed(boolean onCluster) throws IOException {
    Matcher start = START.matcher(read(STARTED));
    Optional<Path> job = jobFolder();
    if (start.matches()) {
      // An embedded job cannot end unseen. An object store shows no folder that is empty.
      return start.group(3).equals("cluster") && (job.isPresent() || !isLocal());
    }
    if (job.isEmpty() || !numbered(job.get(), "chk-").isEmpty()) {
      return false;
    }
    // Flink makes "shared" with the job's folder, which changes later only when a checkpoint comes
    // or goes. The margin covers the two being made, or copied, one after the other.
    Path shared = new Path(job.get(), "shared");
    return onCluster
        || (shared.getFileSystem().exists(shared)
            && modifiedMs(job.get()) > modifiedMs(shared) + 500);
  }

  boolean isLocal() {
    return "file".equals(path.toUri().getScheme());
  }

  private @Nullable Path latestCheckpoint() throws IOException {
    Optional<Path> job = jobFolder();
    for (Path checkpoint : job.isEmpty() ? List.<Path>of() : numbered(job.get(), "chk-")) {
      if (SavedState.isComplete(checkpoint)) {
        return checkpoint;
      }
    }
    return null;
  }

  private void write(String marker, String text) throws IOException {
    if (read(marker).isEmpty()) {
      try (FSDataOutputStream out =
          path.getFileSystem().create(new Path(path, marker), FileSystem.WriteMode.OVERWRITE)) {
        out.write((text + "\n").getBytes(StandardCharsets.UTF_8));
        if (isLocal()) {
          out.sync();
        }
      }
    }
  }

  /** Empty if the marker is not there. */
  private String read(String marker) throws IOException {
    Path file = new Path(path, marker);
    if (!file.getFileSystem().exists(file)) {
      return "";
    }
    try (InputStream in = file.getFileSystem().open(file)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8).strip();
    }
  }

  private static long modifiedMs(Path file) throws IOException {
    return file.getFileSystem().getFileStatus(file).getModificationTime();
  }

  /** The children with names such as {@code chk-12}, the highest number first. */
  static List<Path> numbered(Path parent, String prefix) throws IOException {
    return children(parent).stream()
        .filter(child -> child.getName().matches(prefix + "\\d{1,18}"))
        .sorted(Comparator.comparingLong(RunFolder::number).reversed())
        .toList();
  }

  static long number(Path path) {
    return Long.parseLong(path.getName().substring(path.getName().indexOf('-') + 1));
  }

  private static List<Path> children(Path parent) throws IOException {
    return new FlinkStorage().list(parent).stream().map(name -> new Path(parent, name)).toList();
  }
}
