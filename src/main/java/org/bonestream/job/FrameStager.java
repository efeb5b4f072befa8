package org.bonestream.job;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.metrics.Counter;
import org.bonestream.job.archive.Archive;
import org.bonestream.job.archive.Chunk;
import org.bonestream.take.OpenTake;
import org.bonestream.take.StagedChunks;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the frames of open takes: the newest in keyed state, and the rest in staged chunks, so that
 * state stays small however long a take is.
 *
 * <p>Chunks are written in the background, and their frames leave the state only once they are on
 * disk. So no checkpoint depends on a write that may yet fail, and neither live poses nor
 * checkpoints wait for the archive.
 */
public final class FrameStager {
  public static final int CHUNK_FRAMES = 256;

  /** With no checkpoints to keep small, most clips need never be staged. */
  static final int CONVERT_CHUNK_FRAMES = 512;

  private static final Logger LOG = LoggerFactory.getLogger(FrameStager.class);

  /**
   * While staging is slow or fails, a task holds this much more. Then it waits, and Kafka holds the
   * rest.
   */
  private static final long MAX_UNSTAGED_BYTES = 64 << 20;

  private static final long RETRY_MS = 1000;

  /** A take that has enough frames in state for a chunk. */
  private static final class UnstagedTake {
    ChunkWrite write;
    long bytes;
    @Nullable Exception lastFailure;

    UnstagedTake(ChunkWrite write) {
      this.write = write;
    }
  }

  private final ListState<byte[]> frames;
  private final Archive archive;
  private final int chunkFrames;
  private final long instance;
  private final BackgroundThread thread;
  private final Counter failures;

  /** By {@link StagedChunks#id}. */
  private final Map<String, UnstagedTake> unstaged = new HashMap<>();

  private final List<ChunkWrite> ofEndedTakes = new ArrayList<>();
  private long unstagedBytes;

  FrameStager(
      ListState<byte[]> frames,
      Archive archive,
      int chunkFrames,
      long instance,
      BackgroundThread thread,
      Counter failures) {
    this.frames = frames;
    this.archive = archive;
    this.chunkFrames = chunkFrames;
    this.instance = instance;
    this.thread = thread;
    this.failures = failures;
  }

  /** Adds a frame to the current key's state, and stages a chunk when there are enough. */
  void add(OpenTake take, byte[] frame, boolean late) throws Exception {
    frames.add(Chunk.Entry.pack(take.number(), late, frame));
    StagedChunks staged = take.staged();
    staged.addFrame();
    if (staged.framesInState() < chunkFrames) {
      return;
    }
    UnstagedTake pending = unstaged.get(staged.id());
    if (pending == null) {
      pending = new UnstagedTake(begin(take));
      unstaged.put(staged.id(), pending);
    } else if (pending.write.failure() != null
        && staged.framesInState() >= pending.write.frames + chunkFrames) {
      retry(take, pending);
    }
    long bytes = (long) staged.framesInState() * frame.length;
    unstagedBytes += bytes - pending.bytes;
    pending.bytes = bytes;
    if (!archive.durable() || unstagedBytes > MAX_UNSTAGED_BYTES) {
      await(take, pending);
    }
    if (pending.write.isWritten()) {
      staged.addChunk(archive.staging().location(), instance, pending.write.frames);
      removeOldest(take, pending.write.frames);
      forget(staged);
    }
  }

  private ChunkWrite begin(OpenTake take) throws Exception {
    List<byte[]> own =
        inState().stream().filter(packed -> Chunk.Entry.take(packed) == take.number()).toList();
    ChunkWrite write =
        new ChunkWrite(
            archive,
            archive.staging().nextChunk(take.staged(), instance),
            own.size(),
            Chunk.of(own).toBytes());
    if (archive.durable()) {
      thread.schedule(0, write::run);
    }
    return write;
  }

  private void retry(OpenTake take, UnstagedTake pending) throws Exception {
    if (pending.lastFailure == null) {
      LOG.error(
          "Cannot write to {}; frames are kept until it works again: {}",
          archive.folder(),
          String.valueOf(pending.write.failure()));
    }
    failures.inc();
    pending.lastFailure = pending.write.failure();
    pending.write = begin(take);
  }

  private void await(OpenTake take, UnstagedTake pending) throws Exception {
    for (pending.write.run(); !pending.write.isWritten(); pending.write.run()) {
      if (!archive.durable()) {
        throw Objects.requireNonNull(pending.write.failure());
      }
      Thread.sleep(RETRY_MS);
      retry(take, pending);
    }
  }

  /** Takes what is left of an ended take out of the current key's state. */
  Chunk remove(OpenTake take) throws Exception {
    UnstagedTake pending = forget(take.staged());
    if (pending != null) {
      pending.write.cancel();
      ofEndedTakes.add(pending.write);
    }
    return Chunk.of(removeOldest(take, Integer.MAX_VALUE));
  }

  private @Nullable UnstagedTake forget(StagedChunks staged) {
    UnstagedTake pending = unstaged.remove(staged.id());
    unstagedBytes -= pending == null ? 0 : pending.bytes;
    return pending;
  }

  private List<byte[]> removeOldest(OpenTake take, int count) throws Exception {
    List<byte[]> removed = new ArrayList<>();
    List<byte[]> kept = new ArrayList<>();
    for (byte[] packed : inState()) {
      (removed.size() < count && Chunk.Entry.take(packed) == take.number() ? removed : kept)
          .add(packed);
    }
    frames.update(kept);
    return removed;
  }

  private List<byte[]> inState() throws Exception {
    List<byte[]> all = new ArrayList<>();
    Objects.requireNonNullElse(frames.get(), List.<byte[]>of()).forEach(all::add);
    return all;
  }

  /**
   * Call before a checkpoint. After it an ended take's folder may be cleared, and a late write
   * would bring it back.
   */
  void awaitWritesOfEndedTakes() {
    ofEndedTakes.forEach(ChunkWrite::run);
    ofEndedTakes.clear();
  }

  /** Why frames cannot be staged just now, if they cannot. */
  Optional<String> problem() {
    return unstaged.values().stream()
        .filter(pending -> !pending.write.isWritten())
        .flatMap(pending -> Stream.of(pending.write.failure(), pending.lastFailure))
        .filter(Objects::nonNull)
        .findFirst()
        .map(failure -> ArchiveWorker.unwritable(archive, failure));
  }
}
