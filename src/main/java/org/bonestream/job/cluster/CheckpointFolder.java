package org.bonestream.job.cluster;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.JobID;
import org.apache.flink.core.fs.Path;
import org.bonestream.common.BadInputException;
import org.bonestream.job.archive.FlinkStorage;
import org.bonestream.job.archive.Locations;
import org.bonestream.settings.JobSettings;
import org.jspecify.annotations.Nullable;

/**
 * The folder of a job's checkpoints. Each start has a numbered {@link RunFolder} in it, so the
 * latest state is found without trusting file times.
 */
public final class CheckpointFolder {
  public static final String FOLDER_OPTION = "execution.checkpointing.dir";
  static final String RESTORE_OPTION = "execution.state-recovery.path";
  private static final String RUN = "run-";

  private final Path folder;

  /**
   * Where a start resumes.
   *
   * @param state null to read the topic from its beginning
   * @param obsolete the runs that may be deleted once the new one has a checkpoint
   */
  record Resumption(@Nullable SavedState state, List<RunFolder> obsolete) {}

  /**
   * A job of the same name that {@code flink run} submitted, and that has ended.
   *
   * @param latestState as in {@link JobSnapshot}, and not empty
   */
  record OtherJob(JobID id, long startedMs, String latestState) {}

  private CheckpointFolder(Path parent, JobSettings job) {
    folder = new Path(parent, job.name());
  }

  /**
   * Under the folder that the job names, or else the cluster's, or else the data folder. A job that
   * already has runs in the data folder stays there, whatever the cluster says.
   *
   * @param own the job's {@code execution.checkpointing.dir}, or empty
   * @param clusters the cluster's, or empty
   */
  static CheckpointFolder of(JobSettings job, String own, String clusters) throws IOException {
    CheckpointFolder inData = new CheckpointFolder(inData(job), job);
    if (own.isEmpty() && (clusters.isEmpty() || !inData.runs().isEmpty())) {
      return inData;
    }
    String parent = own.isEmpty() ? clusters : own;
    FlinkPlugins.requireFileSystem(parent);
    return new CheckpointFolder(Locations.of(parent), job);
  }

  static Path inData(JobSettings job) {
    return new Path(Locations.of(job.data()), "checkpoints");
  }

  /** A savepoint that the user names. */
  static SavedState given(String savepoint) throws IOException {
    FlinkPlugins.requireFileSystem(savepoint);
    if (!SavedState.isComplete(Locations.of(savepoint))) {
      throw new BadInputException(savepoint + ": not a savepoint, as it has no _metadata");
    }
    return SavedState.read(Locations.of(savepoint), "give another savepoint");
  }

  /** The state of the latest run that made progress. It changes nothing in the folder. */
  Resumption latest(RunFolder.@Nullable JobHistory history, @Nullable OtherJob other)
      throws IOException, InterruptedException {
    List<RunFolder> runs = runs();
    for (int i = 0; i < runs.size(); i++) {
      RunFolder run = runs.get(i);
      if (other != null
          && other.startedMs() > run.startedMs()
          && !run.jobId().equals(Optional.of(other.id()))) {
        return new Resumption(stateOf(other), List.of());
      }
      SavedState state = run.finalState(history);
      if (state != null) {
        return new Resumption(state, runs.subList(i + 1, runs.size()));
      }
    }
    return new Resumption(null, runs);
  }

  private SavedState stateOf(OtherJob other) throws IOException {
    String wayOut =
        "give --savepoint, or move %s away to read the topic from its beginning"
            .formatted(SavedState.display(folder));
    Path state = new Path(other.latestState());
    if (!SavedState.isComplete(state)) {
      throw new BadInputException(
          "the job last ran as %s, whose latest state, %s, is gone, and an older one would repeat its work; %s"
              .formatted(other.id(), SavedState.display(state), wayOut));
    }
    return SavedState.read(state, wayOut);
  }

  /** The folder of this job if it is the latest run, and otherwise a new one. */
  RunFolder runOf(JobID job, boolean embedded) throws IOException {
    List<RunFolder> runs = runs();
    if (!runs.isEmpty() && runs.get(0).jobId().equals(Optional.of(job))) {
      return runs.get(0);
    }
    long number = runs.isEmpty() ? 1 : RunFolder.number(runs.get(0).path()) + 1;
    RunFolder run = new RunFolder(new Path(folder, RUN + number));
    try {
      run.markStarted(job, embedded);
    } catch (IOException e) {
      throw new BadInputException(
          "checkpoints cannot be written to "
              + SavedState.display(folder)
              + ": "
              + JobFailure.rootCause(e),
          e);
    }
    // Flink would look for a checkpoint's files one folder too high, as with Presto on SeaweedFS.
    if (!folder.getFileSystem().getFileStatus(run.path()).isDir()) {
      new FlinkStorage().delete(run.path());
      throw new BadInputException(
          "%s: the plug-in takes this store's folders for files, so Flink could not restore checkpoints from it; give flink.%s another place"
              .formatted(folder, FOLDER_OPTION));
    }
    return run;
  }

  /** The latest first. */
  private List<RunFolder> runs() throws IOException {
    return RunFolder.numbered(folder, RUN).stream().map(RunFolder::new).toList();
  }
}
