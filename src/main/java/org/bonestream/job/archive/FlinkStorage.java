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
        return file.getFileSystem().create(file, FileSystem.WriteMode.OVERWRITE);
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
      return file.getFileSystem().open(file);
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
    return path.getFileSystem().exists(path);
  }

  @Override
  public boolean isFolder(Path path) throws IOException {
    return exists(path) && path.getFileSystem().getFileStatus(path).isDir();
  }

  @Override
  public List<String> list(Path folder) throws IOException {
    FileStatus[] found = isFolder(folder) ? folder.getFileSystem().listStatus(folder) : null;
    return found == null
        ? List.of()
        : Arrays.stream(found).map(status -> status.getPath().getName()).sorted().toList();
  }

  @Override
  public void replace(Path from, Path to) throws IOException {
    createParent(to);
    Optional<java.nio.file.Path> local = localFile(to);
    if (local.isPresent()) {
      Files.move(localFile(from).orElseThrow(), local.get(), StandardCopyOption.ATOMIC_MOVE);
      return;
    }
    FileSystem files = to.getFileSystem();
    // Hadoop's file systems do not rename onto a file.
    if (!files.rename(from, to)
        && !(exists(from) && files.delete(to, false) && files.rename(from, to))) {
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
    if (!file.getFileSystem().mkdirs(file.getParent())) {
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
    if (!path.getFileSystem().delete(path, true) && exists(path)) {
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

  private static Optional<java.nio.file.Path> localFile(Path path) throws IOException {
    return "file".equals(path.getFileSystem().getUri().getScheme())
        ? Optional.of(LocalFileSystem.getSharedInstance().pathToFile(path).toPath())
        : Optional.empty();
  }
}
