package org.bonestream.job.archive;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.flink.core.fs.FSDataOutputStream;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.apache.flink.core.fs.local.LocalFileSystem;
import org.apache.flink.util.function.FunctionWithException;

/**
 * Storage on any of Flink's file systems. On a local or mounted one, it uses the stronger
 * guarantees of POSIX.
 */
public final class FlinkStorage implements Storage {
  private static final long serialVersionUID = 1;
  private static final int CREATE_TRIES = 5;

  /** Tries again, as another task may delete an empty parent folder at that very moment. */
  @Override
  public FSDataOutputStream create(Path file) throws IOException {
    for (int tries = 1; ; tries++) {
      try {
        return on(file, files -> files.create(file, FileSystem.WriteMode.OVERWRITE));
      } catch (IOException e) {
        if (tries == CREATE_TRIES) {
          throw e;
        }
      }
    }
  }

  @Override
  public InputStream open(Path file) throws IOException {
    try {
      return on(file, files -> files.open(file));
    } catch (IOException e) {
      // File systems do not agree on the exception, and Java's also means that access was denied.
      if (!exists(file)) {
        throw new FileNotFoundException(file + " is missing");
      }
      throw new IOException(e.getMessage(), e);
    }
  }

  @Override
  public boolean exists(Path path) throws IOException {
    return on(path, files -> files.exists(path));
  }

  /**
   * Some object stores answer for a folder with an empty object of its name, which Flink's Presto
   * plug-in takes for a file. So there, what has children is a folder too.
   */
  @Override
  public boolean isFolder(Path path) throws IOException {
    return exists(path)
        && (on(path, files -> files.getFileStatus(path)).isDir() || !list(path).isEmpty());
  }

  @Override
  public List<String> list(Path folder) throws IOException {
    try {
      FileStatus[] found = on(folder, files -> files.listStatus(folder));
      // A file is listed as itself.
      return Arrays.stream(found == null ? new FileStatus[0] : found)
          .map(FileStatus::getPath)
          .filter(child -> child.depth() > folder.depth())
          .map(Path::getName)
          .sorted()
          .toList();
    } catch (FileNotFoundException none) {
      return List.of();
    }
  }

  @Override
  public void replace(Path from, Path to) throws IOException {
    createParent(to);
    Optional<java.nio.file.Path> local = localFile(to);
    if (local.isPresent()) {
      Files.move(localFile(from).orElseThrow(), local.get(), StandardCopyOption.ATOMIC_MOVE);
      return;
    }
    // Hadoop's file systems do not rename onto a file.
    if (!on(
        to,
        files ->
            files.rename(from, to)
                || (exists(from) && files.delete(to, false) && files.rename(from, to)))) {
      throw new IOException("cannot move " + from + " to " + to);
    }
  }

  @Override
  public boolean moveIfAbsent(Path from, Path to) throws IOException {
    createParent(to);
    Optional<java.nio.file.Path> local = localFile(to);
    if (local.isEmpty()) {
      return renameIfAbsent(from, to);
    }
    try {
      // Unlike a rename, a link fails if another task has just taken the name.
      Files.createLink(local.get(), localFile(from).orElseThrow());
      return true;
    } catch (FileAlreadyExistsException e) {
      return false;
    } catch (IOException | UnsupportedOperationException noLinksHere) {
      return renameIfAbsent(from, to);
    }
  }

  private boolean renameIfAbsent(Path from, Path to) throws IOException {
    if (exists(to)) {
      return false;
    }
    replace(from, to);
    return true;
  }

  private static void createParent(Path file) throws IOException {
    if (!on(file, files -> files.mkdirs(file.getParent()))) {
      throw new IOException("cannot create the folder " + file.getParent());
    }
  }

  /** Other file systems make a name durable when they create it. */
  @Override
  public void syncFolder(Path folder) throws IOException {
    Optional<java.nio.file.Path> local = localFile(folder);
    if (local.isEmpty()) {
      return;
    }
    try (FileChannel channel = FileChannel.open(local.get(), StandardOpenOption.READ)) {
      channel.force(true);
    } catch (IOException e) {
      // Windows cannot open a folder, and some network file systems refuse to sync one.
      if (!(e instanceof AccessDeniedException)
          && !String.valueOf(e.getMessage()).matches(".*(Invalid argument|not supported).*")) {
        throw e;
      }
    }
  }

  @Override
  public void delete(Path path) throws IOException {
    if (localFile(path).isEmpty()) {
      // A folder that is taken for a file would keep its children.
      for (String child : list(path)) {
        delete(new Path(path, child));
      }
    }
    if (!on(path, files -> files.delete(path, true)) && exists(path)) {
      throw new IOException("cannot delete " + path);
    }
  }

  /**
   * Only a local file system deletes a folder atomically and fails if it is in use. Object stores
   * have no folders to delete.
   */
  @Override
  public void deleteIfEmpty(Path folder) throws IOException {
    localFile(folder).ifPresent(local -> local.toFile().delete());
  }

  /** The clients of object stores throw unchecked exceptions for failures that may pass. */
  private static <T> T on(Path path, FunctionWithException<FileSystem, T, IOException> operation)
      throws IOException {
    try {
      return operation.apply(path.getFileSystem());
    } catch (RuntimeException e) {
      throw new IOException(path + ": " + e.getMessage(), e);
    }
  }

  private static Optional<java.nio.file.Path> localFile(Path path) throws IOException {
    return "file".equals(path.getFileSystem().getUri().getScheme())
        ? Optional.of(LocalFileSystem.getSharedInstance().pathToFile(path).toPath())
        : Optional.empty();
  }
}
