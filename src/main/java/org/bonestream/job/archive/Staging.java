package org.bonestream.job.archive;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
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
  private static final String ATTEMPT = "attempt-";

  private final Storage storage;
  private final Path archive;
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
    this(new FlinkStorage(), archive, owner);
  }

  public Staging(Storage storage, Path archive, String owner) {
    this.storage = storage;
    this.archive = archive;
    folder = new Path(new Path(archive, FOLDER), owner);
  }

  public Storage storage() {
    return storage;
  }

  /** The folder that {@link StagedChunks} records for the chunks that are written here. */
  public String location() {
    return folder.toString();
  }

  /** A file that {@link #clearAll} deletes. */
  public Path scratchFile(String name) {
    return new Path(folder, name);
  }

  /** The file of the take's next chunk. */
  public Path nextChunk(StagedChunks take, long writer) {
    return new Path(folderOf(take), name(take.chunks(), writer));
  }

  /** With {@code durable}, the chunk survives a power cut once this returns. */
  public void write(Path file, byte[] chunk, boolean durable) throws IOException {
    storage.write(file, durable, out -> out.write(chunk));
    if (durable) {
      storage.syncFolders(file.getParent(), archive);
    }
  }

  /** How many of the take's chunks are not where its state says. */
  public int countMissing(StagedChunks take) throws IOException {
    int missing = 0;
    for (Path chunk : chunks(take)) {
      missing += storage.exists(chunk) ? 0 : 1;
    }
    return missing;
  }

  /**
   * Leaves a file that outlives this process if solving the take kills it. Returns how many other
   * workers have left one.
   */
  public int beginAttempt(StagedChunks take, long worker) throws IOException {
    Path marker = attempt(take, worker);
    storage.write(marker, false, out -> {});
    return (int)
        storage.list(folderOf(take)).stream()
            .filter(name -> name.startsWith(ATTEMPT) && !name.equals(marker.getName()))
            .count();
  }

  public void endAttempt(StagedChunks take, long worker) throws IOException {
    storage.delete(attempt(take, worker));
  }

  private Path attempt(StagedChunks take, long worker) {
    return new Path(folderOf(take), ATTEMPT + Long.toHexString(worker));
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
        boolean left = moved && !storage.exists(here);
        files.add(left ? new Path(new Path(run.folder(), take.id()), name) : here);
      }
    }
    return files;
  }

  byte[] read(Path file, int maxBytes) throws IOException {
    try (InputStream in = storage.open(file)) {
      return in.readNBytes(maxBytes);
    } catch (FileNotFoundException e) {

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
    storage.delete(folderOf(take));
  }

  private void clear(Path takeFolder) throws IOException {
    storage.delete(takeFolder);
    storage.deleteIfEmpty(takeFolder.getParent());
    storage.deleteIfEmpty(takeFolder.getParent().getParent());
    // Or a power cut could bring the folder back when the job has forgotten it.
    Path remaining = takeFolder.getParent();
    while (remaining != null && !storage.isFolder(remaining)) {
      remaining = remaining.getParent();
    }
    if (remaining != null) {
      storage.syncFolder(remaining);
    }
  }

  /** Deletes all that this owner has staged. */
  public void clearAll() throws IOException {
    storage.delete(folder);
    storage.deleteIfEmpty(folder.getParent());
  }

  private static String name(int number, long writer) {
    return number + "-" + Long.toHexString(writer);
  }
}
