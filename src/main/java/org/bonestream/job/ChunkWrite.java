package org.bonestream.job;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.flink.core.fs.Path;
import org.bonestream.job.archive.Archive;
import org.jspecify.annotations.Nullable;

/**
 * The writing of one chunk. Whichever thread calls {@link #run} first does it, and the others wait
 * for that.
 */
final class ChunkWrite {
  /** How many of the take's oldest frames in state the chunk holds. */
  final int frames;

  private final Archive archive;
  private final Path file;
  private final AtomicReference<byte @Nullable []> unwritten;
  private volatile boolean written;
  private volatile @Nullable Exception failure;

  ChunkWrite(Archive archive, Path file, int frames, byte[] chunk) {
    this.archive = archive;
    this.file = file;
    this.frames = frames;
    unwritten = new AtomicReference<>(chunk);
  }

  synchronized void run() {
    byte[] chunk = unwritten.getAndSet(null);
    if (chunk == null) {
      return;
    }
    try {
      archive.staging().write(file, chunk, archive.durable());
      written = true;
    } catch (IOException | RuntimeException e) {
      failure = e;
    }
  }

  /** A write that has begun goes on, and {@link #run} then waits for it. */
  void cancel() {
    unwritten.set(null);
  }

  boolean isWritten() {
    return written;
  }

  @Nullable Exception failure() {
    return failure;
  }
}
