package org.bonestream.job.cluster;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.Path;
import org.apache.flink.util.FileUtils;
import org.bonestream.common.BadInputException;
import org.bonestream.common.FolderAlias;
import org.bonestream.job.archive.Locations;
import org.bonestream.settings.JobSettings;
import org.jspecify.annotations.Nullable;

/**
 * The folder of a job's checkpoints. Each start has a numbered folder in it, which also takes the
 * savepoint of a clean stop, so the latest state is found without trusting file times.
 */
public final class CheckpointFolder {
  public static final String FOLDER_OPTION = "execution.checkpointing.dir";
  public static final String RESTORE_OPTION = "execution.state-recovery.path";
  private static final String RUN = "run-";
  private static final String CHECKPOINT = "chk-";

  private final Path folder;
  private final String savepoint;

  private CheckpointFolder(Path folder, String savepoint) {
    this.folder = folder;
    this.savepoint = savepoint;
  }

  /** In the data folder, unless Flink's own option names another. */
  public static CheckpointFolder of(JobSettings job, Configuration options) {
    String given = options.getString(FOLDER_OPTION, "");
    Path parent =
        given.isEmpty() ? new Path(Locations.of(job.data()), "checkpoints") : Locations.of(given);
    String savepoint =
        job.savepoint().isEmpty() ? options.getString(RESTORE_OPTION, "") : job.savepoint();
    return new CheckpointFolder(new Path(parent, job.name()), savepoint);
  }

  public static java.nio.file.Path freshScratch(JobSettings job) throws IOException {
    java.nio.file.Path scratch = Locations.local(job.data()).orElseThrow().resolve("tmp");
    FileUtils.deleteDirectory(scratch.toFile());
    return FolderAlias.withoutSeparators(Files.createDirectories(scratch));
  }

  /** Sets where a new start keeps its checkpoints, and which one it starts from. */
  public void beginRun(Configuration options) throws IOException {
    List<Path> runs = numbered(folder, RUN);
    Path from = null;
    if (!savepoint.isEmpty()) {
      from = Locations.of(savepoint);
      if (!isComplete(from) && !from.getName().equals("_metadata")) {
        throw new BadInputException(savepoint + ": not a savepoint, as it has no _metadata");
      }
    }
    for (Path run : runs) {
      if (from == null) {
        from = latestIn(run);
      } else if (savepoint.isEmpty()) {
        run.getFileSystem().delete(run, true);
      }
    }
    if (from != null) {
      options.setString(RESTORE_OPTION, from.toString());
    }
    Path next = new Path(folder, RUN + (runs.isEmpty() ? 1 : number(runs.get(0)) + 1));
    next.getFileSystem().mkdirs(next);
    options.setString(FOLDER_OPTION, next.toString());
  }

  /** Where the current start's savepoint belongs. */
  public String savepoints() throws IOException {
    List<Path> runs = numbered(folder, RUN);
    return (runs.isEmpty() ? new Path(folder, RUN + 1) : runs.get(0)).toString();
  }

  private static @Nullable Path latestIn(Path run) throws IOException {
    List<Path> checkpoints = new ArrayList<>();
    for (Path child : children(run)) {
      if (child.getName().startsWith("savepoint-") && isComplete(child)) {
        return child;
      }
      checkpoints.addAll(numbered(child, CHECKPOINT));
    }
    for (Path checkpoint : checkpoints) {
      if (isComplete(checkpoint)) {
        return checkpoint;
      }
    }
    return null;
  }

  /** Flink writes this file last, and moves it into place whole. */
  private static boolean isComplete(Path checkpoint) throws IOException {
    return checkpoint.getFileSystem().exists(new Path(checkpoint, "_metadata"));
  }

  /** The highest first. */
  private static List<Path> numbered(Path parent, String prefix) throws IOException {
    return children(parent).stream()
        .filter(child -> child.getName().matches(prefix + "\\d{1,18}"))
        .sorted(Comparator.comparingLong(CheckpointFolder::number).reversed())
        .toList();
  }

  private static long number(Path path) {
    return Long.parseLong(path.getName().substring(path.getName().indexOf('-') + 1));
  }

  private static List<Path> children(Path parent) throws IOException {
    try {
      FileStatus[] found =
          Objects.requireNonNullElse(parent.getFileSystem().listStatus(parent), new FileStatus[0]);
      return List.of(found).stream().map(FileStatus::getPath).toList();
    } catch (FileNotFoundException none) {
      return List.of();
    }
  }
}
