package org.bonestream.job;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.core.fs.FSDataOutputStream;
import org.apache.flink.metrics.Counter;
import org.bonestream.job.archive.Archive;
import org.bonestream.job.archive.Chunk;
import org.bonestream.take.OpenTake;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the frames of open takes: the newest in keyed state, and the rest in staged chunks, so that
 * state stays small however long a take is.
 */
public final class FrameStager implements AutoCloseable {
  public static final int CHUNK_FRAMES = 256;

  private static final Logger LOG = LoggerFactory.getLogger(FrameStager.class);

  /** With no checkpoints to keep small, most clips need never be staged. */
  private static final int CONVERT_CHUNK_FRAMES = 512;

  /** While staging fails, a task holds this much more. Then it waits, and Kafka holds the rest. */
  private static final long MAX_UNSTAGED_BYTES = 64 << 20;

  private static final long RETRY_MS = 1000;

  private final ListState<byte[]> frames;
  private final Archive archive;
  private final long instance;
  private final Counter failures;
  private final ExecutorService syncer =
      Executors.newSingleThreadExecutor(Threads.named("bonestream-sync"));
  private final Deque<Future<?>> syncing = new ArrayDeque<>();
  private long unstagedBytes;

  FrameStager(ListState<byte[]> frames, Archive archive, long instance, Counter failures) {
    this.frames = frames;
    this.archive = archive;
    this.instance = instance;
    this.failures = failures;
  }

  /** Adds a frame to the current key's state, and stages a chunk when there are enough. */
  void add(OpenTake take, byte[] frame, boolean late) throws Exception {
    frames.add(Chunk.Entry.pack(take.number(), late, frame));
    int chunkFrames = archive.durable() ? CHUNK_FRAMES : CONVERT_CHUNK_FRAMES;
    if (take.staged().addFrame() % chunkFrames != 0) {
      return;
    }
    List<byte[]> others = new ArrayList<>();
    byte[] chunk = chunkOf(take, others).toBytes();
    while (!stage(take, chunk)) {
      unstagedBytes += (long) chunkFrames * frame.length;
      if (unstagedBytes <= MAX_UNSTAGED_BYTES) {
        return;
      }
      Thread.sleep(RETRY_MS);
    }
    unstagedBytes = 0;
    frames.update(others);
  }

  /** Takes what is left of an ended take out of the current key's state. */
  Chunk remove(OpenTake take) throws Exception {
    List<byte[]> others = new ArrayList<>();
    Chunk tail = chunkOf(take, others);
    frames.update(others);
    return tail;
  }

  private Chunk chunkOf(OpenTake take, List<byte[]> others) throws Exception {
    List<byte[]> own = new ArrayList<>();
    for (byte[] packed : Objects.requireNonNullElse(frames.get(), List.<byte[]>of())) {
      (Chunk.Entry.take(packed) == take.number() ? own : others).add(packed);
    }
    return Chunk.of(own);
  }

  private boolean stage(OpenTake take, byte[] chunk) throws IOException {
    FSDataOutputStream file;
    try {
      file = archive.staging().write(take.staged(), instance, chunk);
    } catch (IOException e) {
      if (!archive.durable()) {
        throw e;
      }
      if (unstagedBytes == 0) {
        LOG.error(
            "Cannot write to {}; frames are kept until it works again: {}",
            archive.folder(),
            e.toString());
      }
      failures.inc();
      return false;
    }
    if (archive.durable()) {
      // A sync can take longer than a live pose may, so only checkpoints wait for it.
      syncing.add(syncer.submit(() -> syncAndClose(file)));
      awaitSyncs(64);
    } else {
      file.close();
    }
    return true;
  }

  private static boolean syncAndClose(FSDataOutputStream file) throws IOException {
    try (file) {
      file.sync();
      return true;
    }
  }

  /** Waits until no more than {@code most} chunks are still on their way to disk. */
  void awaitSyncs(int limit) throws IOException {
    try {
      while (syncing.size() > limit) {
        syncing.remove().get();
      }
    } catch (ExecutionException e) {
      throw new IOException("staged frames did not reach the disk", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  @Override
  public void close() {
    syncer.shutdown();
  }
}
