package org.bonestream.gateway.topics;

import io.javalin.http.HttpStatus;
import java.io.Closeable;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.Stream;
import org.bonestream.common.text.Names;
import org.bonestream.gateway.HttpError;
import org.jspecify.annotations.Nullable;

/**
 * The latest record of each take, in temporary files, so that memory does not grow with the
 * archive.
 */
final class TakeStore implements Closeable {
  /** A record's place in the order of publication, which is the same on every gateway. */
  record TakeCursor(long archivedMs, long partition, long offset)
      implements Comparable<TakeCursor> {
    static final TakeCursor END = new TakeCursor(Long.MAX_VALUE, 0, 0);

    private static final Comparator<TakeCursor> ORDER =
        Comparator.comparingLong(TakeCursor::archivedMs)
            .thenComparingLong(TakeCursor::partition)
            .thenComparingLong(TakeCursor::offset);

    static TakeCursor parse(String text) {
      if (!text.matches("-?\\d{1,18}(\\.\\d{1,18}){2}")) {
        throw new HttpError(HttpStatus.BAD_REQUEST, "before must be copied from a Link header");
      }
      long[] parts = Stream.of(text.split("\\.", -1)).mapToLong(Long::parseLong).toArray();
      return new TakeCursor(parts[0], parts[1], parts[2]);
    }

    String text() {
      return archivedMs + "." + partition + "." + offset;
    }

    @Override
    public int compareTo(TakeCursor other) {
      return ORDER.compare(this, other);
    }
  }

  /** {@code position} and {@code length} locate the record's JSON. */
  record StoredTake(TakeCursor cursor, long position, int length) {}

  private final ScratchFile records = new ScratchFile();

  /**
   * The rows are the take's key, its performer's key, and the five numbers of a {@link StoredTake}.
   */
  private final DiskHashTable takes = new DiskHashTable(7);

  private final DiskHashTable files = new DiskHashTable(1);

  TakeStore() throws IOException {}

  /** Stores a record, in place of an earlier one of the same take. */
  synchronized void put(
      String performer, String take, List<String> paths, TakeCursor cursor, byte[] json)
      throws IOException {
    // Only the path's stem counts, since a take that is written again may have other formats.
    String stem = paths.isEmpty() ? "" : paths.get(0).replaceFirst("\\.[^/]*$", "");
    long position = records.length();
    records.write(position, json);
    takes.put(
        DiskHashTable.keyOf(String.join("\0", performer, take, stem)),
        performerKey(performer),
        cursor.archivedMs,
        cursor.partition,
        cursor.offset,
        position,
        json.length);
    for (String path : paths) {
      files.put(DiskHashTable.keyOf(path));
    }
  }

  synchronized boolean hasFile(String path) throws IOException {
    return files.contains(DiskHashTable.keyOf(path));
  }

  /** Returns the newest {@code count} takes before the cursor, the newest first. */
  synchronized List<StoredTake> before(TakeCursor end, @Nullable String performer, int count)
      throws IOException {
    Comparator<StoredTake> oldestFirst = Comparator.comparing(StoredTake::cursor);
    PriorityQueue<StoredTake> newest = new PriorityQueue<>(oldestFirst);
    long wanted = performer == null ? 0 : performerKey(performer);
    takes.forEach(
        row -> {
          TakeCursor cursor = new TakeCursor(row[2], row[3], row[4]);
          if ((performer == null || row[1] == wanted) && cursor.compareTo(end) < 0) {
            newest.add(new StoredTake(cursor, row[5], (int) row[6]));
            if (newest.size() > count) {
              newest.remove();
            }
          }
        });
    return newest.stream().sorted(oldestFirst.reversed()).toList();
  }

  synchronized byte[] json(StoredTake take) throws IOException {
    return records.read(take.position, take.length).array();
  }

  /** Records of the first release may have names that are not in NFC. */
  private static long performerKey(String performer) {
    return DiskHashTable.keyOf(Names.normalized(performer));
  }

  @Override
  public synchronized void close() throws IOException {
    try (records;
        takes) {
      files.close();
    }
  }
}
