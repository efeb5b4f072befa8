package org.bonestream.job.archive;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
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

/**
 * All frames of an ended take in time order, from a k-way merge of its chunks that holds only a few
 * in memory.
 */
final class TakeFrames implements AutoCloseable {
  final Spool<Frame> frames = new Spool<>(FrameCodec.CODEC);
  private final Digest digest = new Digest();

  /** Those that have the latest timestamp. */
  final List<Frame> lastFrames = new ArrayList<>();

  long late;
  long duplicates;
  int lostChunks;

  private record UnreadChunk(int number, long firstUs, Path file) {}

  private record OpenChunk(int number, Deque<Entry> entries) {}

  /** Of equal frames, that of the earlier chunk comes first, as it arrived first. */
  private final PriorityQueue<OpenChunk> open =
      new PriorityQueue<>(
          Comparator.comparing((OpenChunk each) -> each.entries.getFirst(), Entry.ORDER)
              .thenComparingInt(OpenChunk::number));

  private @Nullable Entry last;

  /** With {@code despiteLoss}, chunks that are gone are counted in place of being an error. */
  void merge(Staging staging, EndedTake take, boolean skipLostChunks) throws IOException {
    List<Path> chunks = staging.chunks(take.staged);
    List<UnreadChunk> unread = new ArrayList<>();
    for (int number = 0; number < chunks.size(); number++) {
      try {
        Path file = chunks.get(number);
        unread.add(
            new UnreadChunk(number, Chunk.firstUs(staging.read(file, Chunk.HEADER_BYTES)), file));
      } catch (LostChunkException e) {
        countLost(e, skipLostChunks);
      }
    }
    unread.sort(Comparator.comparingLong(UnreadChunk::firstUs));
    begin(chunks.size(), Chunk.fromBytes(take.tail));
    for (UnreadChunk next : unread) {
      while (!open.isEmpty() && open.element().entries.getFirst().us() < next.firstUs) {
        mergeNext();
      }
      try {
        begin(next.number, Chunk.fromBytes(staging.read(next.file, Integer.MAX_VALUE)));
      } catch (LostChunkException e) {
        countLost(new LostChunkException(next.file + ": " + e.getMessage()), skipLostChunks);
      }
    }
    while (!open.isEmpty()) {
      mergeNext();
    }
  }

  private void countLost(LostChunkException loss, boolean skipLostChunks)
      throws LostChunkException {
    if (!skipLostChunks) {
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

  private void mergeNext() {
    OpenChunk chunk = open.remove();
    Entry entry = chunk.entries.removeFirst();
    if (!chunk.entries.isEmpty()) {
      open.add(chunk);
    }
    if (last != null && Entry.ORDER.compare(last, entry) == 0) {
      duplicates++;
      return;
    }
    if (last != null && last.us() != entry.us()) {
      lastFrames.clear();
    }
    last = entry;
    late += entry.isLate() ? 1 : 0;
    Frame frame = entry.frame();
    digest.add(frame);
    frames.add(frame);
    lastFrames.add(frame);
  }

  Frame first() {
    return frames.iterator().next();
  }

  /** A hash of the frames, their performer and the take's name. Call it once. */
  String identity(String name) {
    return identity(digest, first().performer(), name);
  }

  /** The identity that the next frames would have as a take of their own. */
  static String identity(Iterator<Frame> frames, long count, String performer, String name) {
    Digest digest = new Digest();
    for (long i = 0; i < count && frames.hasNext(); i++) {
      digest.add(frames.next());
    }
    return identity(digest, performer, name);
  }

  private static String identity(Digest frames, String performer, String name) {
    return frames.add(performer).add(name).hex(16);
  }

  @Override
  public void close() {
    frames.close();
  }
}
