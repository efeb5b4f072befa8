package org.bonestream.job.archive;

import java.io.BufferedOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.List;
import org.apache.flink.core.fs.FSDataOutputStream;
import org.apache.flink.core.fs.Path;

/**
 * The file operations that the archive's commit protocol is made of. Any of them may fail, and be
 * tried again.
 */
public interface Storage extends Serializable {
  /** Writes a file's bytes. */
  interface Content {
    void write(OutputStream out) throws IOException;
  }

  /** Creates or truncates a file, and creates the folders above it. */
  FSDataOutputStream create(Path file) throws IOException;

  /** Throws {@link FileNotFoundException} if there is no such file. */
  InputStream open(Path file) throws IOException;

  boolean exists(Path path) throws IOException;

  boolean isFolder(Path path) throws IOException;

  /** The names in a folder; none if it does not exist. */
  List<String> list(Path folder) throws IOException;

  /** Moves a file in one step, over any that is there, and creates the folders above it. */
  void replace(Path from, Path to) throws IOException;

  /**
   * Like {@link #replace}, but returns false and changes nothing if a file is there. It may leave
   * {@code from} in place.
   */
  boolean moveIfAbsent(Path from, Path to) throws IOException;

  /**
   * Makes the names in a folder survive a power cut. Syncing a file does that only for its bytes.
   */
  void syncFolder(Path folder) throws IOException;

  /** Deletes a file, or a folder with all that it holds, if it exists. */
  void delete(Path path) throws IOException;

  void deleteIfEmpty(Path folder) throws IOException;

  /**
   * Returns only when the file is closed and, with {@code sync}, on disk. Network and object stores
   * may fail as late as that.
   */
  default void write(Path file, boolean sync, Content content) throws IOException {
    try (FSDataOutputStream stream = create(file)) {
      OutputStream out = new BufferedOutputStream(stream, 1 << 16);
      content.write(out);
      out.flush();
      if (sync) {
        stream.sync();
      }
    }
  }

  /**
   * Syncs a folder and those above it, up to and including {@code root}, since any of them may be
   * new.
   */
  default void syncFolders(Path folder, Path root) throws IOException {
    for (Path each = folder;
        each != null && each.depth() >= root.depth();
        each = each.getParent()) {
      syncFolder(each);
    }
  }
}
