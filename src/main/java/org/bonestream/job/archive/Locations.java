package org.bonestream.job.archive;

import java.util.Optional;
import org.apache.flink.core.fs.Path;

/** Folders as users give them: a path, or a URI of one of Flink's file systems. */
public final class Locations {
  private Locations() {}

  /** Absolute; empty where the folder is not on this machine's file system. */
  public static Optional<java.nio.file.Path> local(String folder) {
    if (folder.startsWith("file:/")) {
      return Optional.of(java.nio.file.Path.of(new Path(folder).getPath()));
    }
    return folder.matches("[a-zA-Z][\\w+.-]+://.*")
        ? Optional.empty()
        : Optional.of(java.nio.file.Path.of(folder).toAbsolutePath().normalize());
  }

  /** A URI stays as it is. A path becomes absolute, since a cluster has another working folder. */
  public static Path of(String folder) {
    return local(folder)
        .map(local -> new Path(local.toFile().toURI()))
        .orElseGet(() -> new Path(folder));
  }
}
