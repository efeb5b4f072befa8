package org.bonestream.job.archive;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.apache.flink.core.fs.FSDataOutputStream;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;

/** One take's files: drafted in its staging folder, then moved into the archive together. */
final class TakeFiles implements AutoCloseable {
  private final Path archive;
  private final Path drafts;
  private final boolean durable;
  private final List<String> suffixes = new ArrayList<>();

  /** Writes a file's bytes. */
  interface Content {
    void write(OutputStream out) throws IOException;
  }

  /** With {@code durable}, files are on disk, and not only in its cache, before they appear. */
  TakeFiles(Path archive, Path stagingFolder, boolean durable) {
    this.archive = archive;
    this.durable = durable;
    drafts = new Path(stagingFolder, UUID.randomUUID().toString());
  }

  void draft(String suffix, Content content) throws IOException {
    try (FSDataOutputStream file = Staging.create(draft(suffix))) {
      OutputStream out = new BufferedOutputStream(file, 1 << 16);
      content.write(out);
      out.flush();
      if (durable) {
        file.sync();
      }
    }
    suffixes.add(suffix);
  }

  /**
   * A draft's name ends in no format's suffix, since a search for {@code *.parquet} also looks into
   * hidden folders.
   */
  private Path draft(String suffix) {
    return new Path(drafts, "draft" + suffix + ".part");
  }

  /**
   * Moves the drafts into place.
   *
   * @param replace whether files of that name are known to be this same take
   * @return the files, relative to the archive; none if another take has the name
   */
  List<String> publish(String performer, String take, boolean replace) throws IOException {
    String folder = folder(performer);
    String stem = folder + "/" + SafeNames.file(take);
    for (String suffix : suffixes) {
      if (!replace && AtomicMoves.differs(draft(suffix), inArchive(stem + suffix))) {
        return List.of();
      }
    }
    if (!archive.getFileSystem().mkdirs(inArchive(folder))) {
      throw new IOException("cannot create the folder " + inArchive(folder));
    }
    for (String suffix : suffixes) {
      if (replace) {
        AtomicMoves.replace(draft(suffix), inArchive(stem + suffix));
      } else if (!AtomicMoves.moveIfAbsent(draft(suffix), inArchive(stem + suffix))) {
        return List.of();
      }
    }
    return suffixes.stream().map(suffix -> stem + suffix).toList();
  }

  /** A performer may be named like a file that is already there. */
  private String folder(String performer) throws IOException {
    String folder = SafeNames.folder(performer);
    FileSystem files = archive.getFileSystem();
    for (int end = folder.length(); end > 0; end = folder.lastIndexOf('/', end - 1)) {
      Path part = inArchive(folder.substring(0, end));
      if (files.exists(part)) {
        return files.getFileStatus(part).isDir() ? folder : SafeNames.escaped(performer);
      }
    }
    return folder;
  }

  private Path inArchive(String relative) {
    return new Path(archive, relative);
  }

  @Override
  public void close() throws IOException {
    drafts.getFileSystem().delete(drafts, true);
  }
}
