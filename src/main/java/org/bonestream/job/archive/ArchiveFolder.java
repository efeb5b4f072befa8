package org.bonestream.job.archive;

import java.io.BufferedOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.OptionalLong;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.Path;

/** The archive's files by name, on whichever of Flink's file systems it is. */
public final class ArchiveFolder {
  private final Storage storage = new FlinkStorage();
  private final Path folder;

  public ArchiveFolder(String location) {
    folder = Locations.of(location);
  }

  public boolean has(String name) {
    try {
      return folder.getFileSystem().exists(new Path(folder, name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** In bytes; empty if there is no such file. */
  public OptionalLong size(String name) throws IOException {
    try {
      FileStatus file = folder.getFileSystem().getFileStatus(new Path(folder, name));
      return file.isDir() ? OptionalLong.empty() : OptionalLong.of(file.getLen());
    } catch (FileNotFoundException e) {
      return OptionalLong.empty();
    }
  }

  public InputStream open(String name) throws IOException {
    return folder.getFileSystem().open(new Path(folder, name));
  }

  public OutputStream create(String name) throws IOException {
    return new BufferedOutputStream(storage.create(new Path(folder, name)), 1 << 16);
  }

  public void move(String from, String to) throws IOException {
    storage.replace(new Path(folder, from), new Path(folder, to));
  }

  /** Renames a file that is in the way, to the first free name with a number. */
  public void setAside(String name) throws IOException {
    int number = 1;
    while (has(name + "." + number)) {
      number++;
    }
    move(name, name + "." + number);
  }

  public void delete(String name) throws IOException {
    folder.getFileSystem().delete(new Path(folder, name), false);
  }
}
