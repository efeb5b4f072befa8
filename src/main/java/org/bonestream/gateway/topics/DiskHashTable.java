package org.bonestream.gateway.topics;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.nio.charset.StandardCharsets;
import org.bonestream.common.Sha256;

/**
 * A hash table in a temporary file, with linear probing. A row is a fixed count of numbers. The
 * first is its key, which is itself a hash, and is never 0.
 */
final class DiskHashTable implements Closeable {
  /** The table starts with this many slots, and a scan reads this many at once. */
  private static final int BLOCK_SLOTS = 1024;

  private final int width;
  private ScratchFile file = new ScratchFile();
  private long slots = BLOCK_SLOTS;
  private long size;

  interface RowVisitor {
    void visit(long[] row) throws IOException;
  }

  DiskHashTable(int width) throws IOException {
    this.width = width;
  }

  /** Returns a key for a text: 63 bits of its SHA-256. */
  static long keyOf(String text) {
    byte[] hash = Sha256.newDigest().digest(text.getBytes(StandardCharsets.UTF_8));
    return ByteBuffer.wrap(hash).getLong() | Long.MIN_VALUE;
  }

  boolean contains(long key) throws IOException {
    return keyAt(positionOf(key)) == key;
  }

  /** Adds a row, or replaces the one with its key. */
  void put(long... row) throws IOException {
    if (2 * size >= slots) {
      grow();
    }
    long position = positionOf(row[0]);
    size += keyAt(position) == 0 ? 1 : 0;
    ByteBuffer bytes = ByteBuffer.allocate(width * Long.BYTES);
    bytes.asLongBuffer().put(row);
    file.write(position, bytes.array());
  }

  /** Visits the rows in no order. The array is reused. */
  void forEach(RowVisitor visitor) throws IOException {
    scan(file, slots, visitor);
  }

  private void scan(ScratchFile from, long count, RowVisitor visitor) throws IOException {
    long[] row = new long[width];
    for (long slot = 0; slot < count; slot += BLOCK_SLOTS) {
      LongBuffer block =
          from.read(slot * width * Long.BYTES, BLOCK_SLOTS * width * Long.BYTES).asLongBuffer();
      while (block.hasRemaining()) {
        block.get(row);
        if (row[0] != 0) {
          visitor.visit(row);
        }
      }
    }
  }

  private void grow() throws IOException {
    try (ScratchFile old = file) {
      file = new ScratchFile();
      slots *= 2;
      size = 0;
      scan(old, slots / 2, this::put);
    }
  }

  /** The place of the key's row, or of the empty slot where it belongs. */
  private long positionOf(long key) throws IOException {
    for (long slot = key; ; slot++) {
      long position = (slot & (slots - 1)) * width * Long.BYTES;
      long found = keyAt(position);
      if (found == 0 || found == key) {
        return position;
      }
    }
  }

  private long keyAt(long position) throws IOException {
    return file.read(position, Long.BYTES).getLong();
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
