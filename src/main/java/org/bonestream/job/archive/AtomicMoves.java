package org.bonestream.job.archive;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Optional;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.apache.flink.core.fs.local.LocalFileSystem;

/** Puts whole files into place. */
final class AtomicMoves {
  private static final int BLOCK_BYTES = 1 << 16;

  private AtomicMoves() {}

  static Optional<java.nio.file.Path> localFile(Path path) throws IOException {
    return "file".equals(path.getFileSystem().getUri().getScheme())
        ? Optional.of(LocalFileSystem.getSharedInstance().pathToFile(path).toPath())
        : Optional.empty();
  }

  /** Whether something else than the draft's bytes is at {@code target}. */
  static boolean differs(Path draft, Path target) throws IOException {
    FileSystem files = target.getFileSystem();
    if (!files.exists(target)) {
      return false;
    }
    FileStatus status = files.getFileStatus(target);
    if (status.isDir() || status.getLen() != files.getFileStatus(draft).getLen()) {
      return true;
    }
    try (InputStream one = files.open(draft);
        InputStream other = files.open(target)) {
      for (byte[] block = one.readNBytes(BLOCK_BYTES);
          block.length > 0;
          block = one.readNBytes(BLOCK_BYTES)) {
        if (!Arrays.equals(block, other.readNBytes(BLOCK_BYTES))) {
          return true;
        }
      }
    }
    return false;
  }

  /** Returns false, and changes nothing, if other bytes are there. */
  static boolean moveIfAbsent(Path draft, Path target) throws IOException {
    Optional<java.nio.file.Path> local = localFile(target);
    if (local.isPresent()) {
      try {
        // Unlike a rename, a link fails if another task has just taken the name.
        Files.createLink(local.get(), localFile(draft).orElseThrow());
        return true;
      } catch (FileAlreadyExistsException e) {
        return !differs(draft, target);
      } catch (IOException | UnsupportedOperationException noLinksHere) {
        return renameIfAbsent(draft, target);
      }
    }
    return renameIfAbsent(draft, target);
  }

  private static boolean renameIfAbsent(Path draft, Path target) throws IOException {
    if (target.getFileSystem().exists(target)) {
      return !differs(draft, target);
    }
    replace(draft, target);
    return true;
  }

  static void replace(Path draft, Path target) throws IOException {
    Optional<java.nio.file.Path> local = localFile(target);
    if (local.isPresent()) {
      Files.move(localFile(draft).orElseThrow(), local.get(), StandardCopyOption.ATOMIC_MOVE);
      return;
    }
    FileSystem files = target.getFileSystem();
    // Hadoop's file systems do not rename onto a file.
    if (!files.rename(draft, target)
        && !(files.delete(target, false) && files.rename(draft, target))) {
      throw new IOException("cannot move " + draft + " to " + target);
    }
  }
}
