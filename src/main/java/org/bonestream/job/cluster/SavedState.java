package org.bonestream.job.cluster;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.flink.core.fs.Path;
import org.apache.flink.runtime.checkpoint.CheckpointProperties;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.apache.flink.runtime.state.IncrementalKeyedStateHandle;
import org.apache.flink.runtime.state.IncrementalRemoteKeyedStateHandle;
import org.apache.flink.runtime.state.KeyGroupsStateHandle;
import org.apache.flink.runtime.state.KeyedStateHandle;
import org.apache.flink.runtime.state.OperatorStateHandle;
import org.apache.flink.runtime.state.SavepointKeyedStateHandle;
import org.apache.flink.runtime.state.StateObject;
import org.apache.flink.runtime.state.filesystem.FileStateHandle;
import org.bonestream.common.BadInputException;

/**
 * A checkpoint or savepoint, by its metadata.
 *
 * @param wayOut what the user can do if it cannot be restored
 */
record SavedState(Path path, CheckpointMetadata metadata, String wayOut) {
  private static final String METADATA = "_metadata";

  /** Flink writes the metadata last, and moves it into place whole. */
  static boolean isComplete(Path path) throws IOException {
    return path.getFileSystem().exists(metadataFile(path));
  }

  private static Path metadataFile(Path path) {
    return path.getName().equals(METADATA) ? path : new Path(path, METADATA);
  }

  /** Throws {@link BadInputException} if the metadata is damaged. */
  static SavedState read(Path path, String wayOut) throws IOException {
    try (DataInputStream in =
        new DataInputStream(
            new BufferedInputStream(path.getFileSystem().open(metadataFile(path))))) {
      try {
        return new SavedState(
            path,
            Checkpoints.loadCheckpointMetadata(
                in, SavedState.class.getClassLoader(), path.toString()),
            wayOut);
      } catch (IOException | RuntimeException e) {
        throw refusal(
            path,
            "its _metadata is damaged, or from a later release (" + JobFailure.rootCause(e) + ")",
            wayOut);
      }
    }
  }

  /** Checkpoints and savepoints of a job are numbered in one sequence. */
  long id() {
    return metadata.getCheckpointId();
  }

  /** Whether the job was stopped with this savepoint, and so did nothing after it. */
  boolean endedTheJob() {
    CheckpointProperties properties = metadata.getCheckpointProperties();
    return properties != null && properties.isSynchronous();
  }

  /**
   * Throws {@link BadInputException} if a file is missing or cut short, or if the state is in the
   * format of another backend. Flink would try such a restore again for ever.
   *
   * @param backend the value of {@code state.backend.type}
   */
  void check(String backend) throws IOException {
    for (OperatorState operator : metadata.getOperatorStates()) {
      for (OperatorSubtaskState task : operator.getStates()) {
        for (KeyedStateHandle keyed : task.getManagedKeyedState()) {
          checkBackend(keyed, backend.toLowerCase(Locale.ROOT));
        }
        for (StateObject part : task.getDiscardables()) {
          checkFiles(part);
        }
      }
    }
  }

  /** A canonical savepoint suits every backend. A checkpoint is in its backend's own format. */
  private void checkBackend(KeyedStateHandle keyed, String backend) {
    boolean heap =
        keyed instanceof KeyGroupsStateHandle && !(keyed instanceof SavepointKeyedStateHandle);
    boolean rocksDb = keyed instanceof IncrementalKeyedStateHandle;
    if ((heap && backend.matches(".*(rocksdb|forst).*"))
        || (rocksDb && backend.contains("hashmap"))) {
      String written = heap ? "heap" : "rocksdb";
      throw refusal(
          path,
          "it was written with job.state "
              + written
              + ", and only a savepoint moves to another state backend",
          "start with --set job.state="
              + written
              + ", stop with Ctrl-C, and then change job.state");
    }
  }

  private void checkFiles(StateObject part) throws IOException {
    if (part instanceof KeyGroupsStateHandle keyed) {
      checkFiles(keyed.getDelegateStateHandle());
    } else if (part instanceof OperatorStateHandle lists) {
      checkFiles(lists.getDelegateStateHandle());
    } else if (part instanceof IncrementalRemoteKeyedStateHandle tables) {
      checkFiles(tables.getMetaDataStateHandle());
      for (var file :
          Stream.concat(tables.getSharedState().stream(), tables.getPrivateState().stream())
              .toList()) {
        checkFiles(file.getHandle());
      }
    } else if (part instanceof FileStateHandle file) {
      Path name = file.getFilePath();
      if (!name.getFileSystem().exists(name)) {
        throw refusal(path, "its file " + display(name) + " is missing", wayOut);
      }
      if (name.getFileSystem().getFileStatus(name).getLen() < file.getStateSize()) {
        throw refusal(path, "its file " + display(name) + " is cut short", wayOut);
      }
    }
  }

  /** Says that a job failed to read this state. */
  BadInputException refusal(JobFailure failure) {
    return failure.isFromLaterRelease()
        ? refusal(path, failure.rootCause(), "run that release again, or " + wayOut)
        : refusal(path, "it is damaged, or not this job's (" + failure.rootCause() + ")", wayOut);
  }

  private static BadInputException refusal(Path path, String reason, String wayOut) {
    return new BadInputException("cannot restore " + display(path) + ": " + reason + "; " + wayOut);
  }

  /** A local path as a shell takes it, without {@code file:}. */
  static String display(Path path) {
    return "file".equals(path.toUri().getScheme()) ? path.getPath() : path.toString();
  }
}
