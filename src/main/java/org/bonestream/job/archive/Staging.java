package org.bonestream.job.archive;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.core.fs.FSDataOutputStream;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.bonestream.take.StagedChunks;

/**
 * A hidden folder of the archive, with a folder for each take that is under way. That holds the
 * take's chunks, and its files until they are whole. Being on the archive's file system, they can
 * be moved into place in one step.
 */
public final class Staging implements Serializable {
  public static final String FOLDER = ".staging";
  private static final long serialVersionUID = 1;
  private static final int CREATE_TRIES = 5;

  private final Path folder;

  /** A chunk is not where the job's state says, or is damaged. */
  public static final class LostChunkException extends IOException {
    private static final long serialVersionUID = 1;

    LostChunkException(String message) {
      super(message);
    }
  }

  /** Jobs that share an archive must differ in {@code owner}. */
  public Staging(Path archive, String owner) {
    folder = new Path(new Path(archive, FOLDER), owner);
  }

  /** Writes the take's next chunk. The caller syncs and closes the stream. */
  public FSDataOutputStream write(StagedChunks take, long writer, byte[] chunk) throws IOException {
    Path file = new Path(folderOf(take), name(take.chunks(), writer));
    FSDataOutputStream out = create(file);
    try {
      out.write(chunk);
    } catch (IOException e) {
      out.close();
      throw e;
    }
    take.addChunk(folder.toString(), writer);
    return out;
  }

  /** Tries again, as another task may clear an empty parent folder at that very moment. */
  static FSDataOutputStream create(Path file) throws IOException {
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

  Path folderOf(StagedChunks take) {
    return new Path(folder, take.id());
  }

  /** In the order of writing. Each is looked for here, and else where the archive was before. */
  List<Path> chunks(StagedChunks take) throws IOException {
    List<Path> files = new ArrayList<>();
    for (StagedChunks.ChunkRun run : take.runs()) {
      boolean moved = !run.folder().equals(folder.toString());
      for (int i = 0; i < run.chunks(); i++) {
        String name = name(files.size(), run.writer());
        Path here = new Path(folderOf(take), name);
        boolean left = moved && !here.getFileSystem().exists(here);
        files.add(left ? new Path(new Path(run.folder(), take.id()), name) : here);
      }
    }
    return files;
  }

  static byte[] read(Path file, int maxBytes) throws IOException {
    try (InputStream in = file.getFileSystem().open(file)) {
      return in.readNBytes(maxBytes);
    } catch (FileNotFoundException e) {
      if (file.getFileSystem().exists(file)) {
        throw e;
      }
      throw new LostChunkException(file + " is missing");
    }
  }

  /** Deletes what is staged of a take, and the folders above that it leaves empty. */
  public void clear(StagedChunks take) throws IOException {
    for (String place :
        take.runs().stream().map(StagedChunks.ChunkRun::folder).distinct().toList()) {
      clear(new Path(place, take.id()));
    }
    clear(folderOf(take));
  }

  /**
   * Deletes the take's own folder alone, so that tasks which are making theirs are not disturbed.
   */
  public void clearOnly(StagedChunks take) throws IOException {
    folder.getFileSystem().delete(folderOf(take), true);
  }

  private static void clear(Path takeFolder) throws IOException {
    takeFolder.getFileSystem().delete(takeFolder, true);
    deleteIfEmpty(takeFolder.getParent());
    deleteIfEmpty(takeFolder.getParent().getParent());
  }

  /** Deletes all that this owner has staged. */
  public void clearAll() throws IOException {
    folder.getFileSystem().delete(folder, true);
    deleteIfEmpty(folder.getParent());
  }

  /**
   * Only a local file system deletes a folder atomically and fails if it is in use. Object stores
   * have no folders to delete.
   */
  private static void deleteIfEmpty(Path folder) throws IOException {
    AtomicMoves.localFile(folder).ifPresent(local -> local.toFile().delete());
  }

  private static String name(int number, long writer) {
    return number + "-" + Long.toHexString(writer);
  }
}
