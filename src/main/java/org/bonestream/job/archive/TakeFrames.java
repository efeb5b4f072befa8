package org.bonestream.job.archive;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.PriorityQueue;
import org.apache.flink.core.fs.Path;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.Spool;
import org.bonestream.job.archive.Chunk.Entry;
import org.bonestream.job.archive.Staging.LostChunkException;
import org.bonestream.take.Digest;
import org.bonestream.take.FrameCodec;
import org.jspecify.annotations.Nullable;

/** All frames of an ended take in time order, merged from its chunks with only a few in memory. */
final class TakeFrames implements AutoCloseable {
  final Spool<Frame> frames = new Spool<>(FrameCodec.CODEC);
  final Digest digest = new Digest();
  long late;
  long duplicates;
  int lostChunks;

  private record Unread(int number, long firstUs, Path file) {}

  private record OpenChunk(int number, Deque<Entry> entries) {}

  /** Of equal frames, that of the earlier chunk comes first, as it arrived first. */
  private final PriorityQueue<OpenChunk> open =
      new PriorityQueue<>(
          Comparator.comparing((OpenChunk each) -> each.entries.getFirst(), Entry.ORDER)
              .thenComparingInt(OpenChunk::number));

  private @Nullable Entry last;

  /** With {@code despiteLoss}, chunks that are gone are counted in place of being an error. */
  void merge(List<Path> chunks, byte[] tail, boolean despiteLoss) throws IOException {
    List<Unread> unread = new ArrayList<>();
    for (int number = 0; number < chunks.size(); number++) {
      try {
        Path file = chunks.get(number);
        unread.add(new Unread(number, Chunk.firstUs(Staging.read(file, Chunk.HEADER_BYTES)), file));
      } catch (LostChunkException e) {
        lose(e, despiteLoss);
      }
    }
    unread.sort(Comparator.comparingLong(Unread::firstUs));
    begin(chunks.size(), Chunk.fromBytes(tail));
    for (Unread next : unread) {
      while (!open.isEmpty() && open.element().entries.getFirst().us() < next.firstUs) {
        takeOne();
      }
      try {
        begin(next.number, Chunk.fromBytes(Staging.read(next.file, Integer.MAX_VALUE)));
      } catch (LostChunkException e) {
        lose(new LostChunkException(next.file + ": " + e.getMessage()), despiteLoss);
      }
    }
    while (!open.isEmpty()) {
      takeOne();
    }
  }

  private void lose(LostChunkException loss, boolean despiteLoss) throws LostChunkException {
    if (!despiteLoss) {
      throw loss;
    }
    lostChunks++;
  }

  private void begin(int number, Chunk chunk) {
    duplicates += chunk.duplicates();
    if (!chunk.entries().isEmpty()) {
      open.add(new OpenChunk(number, new ArrayDeque<>(chunk.entries())));
    }
  }

  private void takeOne() {
    OpenChunk reading = open.remove();
    Entry entry = reading.entries.removeFirst();
    if (!reading.entries.isEmpty()) {
      open.add(reading);
    }
    if (last != null && Entry.ORDER.compare(last, entry) == 0) {
      duplicates++;
      return;
    }
    last = entry;
    late += entry.isLate() ? 1 : 0;
    Frame frame = entry.frame();
    digest.add(frame);
    frames.add(frame);
  }

  @Override
  public void close() {
    frames.close();
  }
}
