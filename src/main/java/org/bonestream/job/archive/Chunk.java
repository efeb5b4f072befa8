package org.bonestream.job.archive;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.zip.CRC32C;
import org.bonestream.capture.Frame;
import org.bonestream.take.FrameCodec;

/**
 * Frames that arrived one after another, sorted by time and camera, each of those once.
 *
 * <p>Stored as: version, the first time, the numbers of entries and of duplicates, each entry with
 * its length, and a CRC-32C of all that.
 *
 * @param duplicates how many frames were left out
 */
public record Chunk(List<Entry> entries, int duplicates) {
  /** Enough of the stored form for {@link #firstUs}. */
  static final int HEADER_BYTES = Integer.BYTES + Long.BYTES;

  private static final int VERSION = 1;

  /** One frame. Its bytes are a take's number, whether it was late, and its {@link FrameCodec}. */
  public record Entry(long us, String camera, byte[] bytes) {
    static final Comparator<Entry> ORDER =
        Comparator.comparingLong(Entry::us).thenComparing(Entry::camera);
    private static final int FRAME_OFFSET = Integer.BYTES + 1;

    public static byte[] pack(int take, boolean late, byte[] frame) {
      return ByteBuffer.allocate(FRAME_OFFSET + frame.length)
          .putInt(take)
          .put((byte) (late ? 1 : 0))
          .put(frame)
          .array();
    }

    public static int take(byte[] packed) {
      return ByteBuffer.wrap(packed).getInt();
    }

    static Entry of(byte[] packed) {
      return new Entry(
          FrameCodec.timestampUs(packed, FRAME_OFFSET),
          FrameCodec.camera(packed, FRAME_OFFSET),
          packed);
    }

    boolean isLate() {
      return bytes[Integer.BYTES] != 0;
    }

    Frame frame() {
      return FrameCodec.decode(bytes, FRAME_OFFSET);
    }
  }

  /** Of frames with the same time and camera, the first to arrive stays. */
  public static Chunk of(List<byte[]> packedInArrivalOrder) {
    List<Entry> unique = new ArrayList<>(packedInArrivalOrder.size());
    for (Entry entry : packedInArrivalOrder.stream().map(Entry::of).sorted(Entry.ORDER).toList()) {
      if (unique.isEmpty() || Entry.ORDER.compare(unique.get(unique.size() - 1), entry) != 0) {
        unique.add(entry);
      }
    }
    return new Chunk(unique, packedInArrivalOrder.size() - unique.size());
  }

  public byte[] toBytes() {
    int size = HEADER_BYTES + 3 * Integer.BYTES;
    for (Entry entry : entries) {
      size += Integer.BYTES + entry.bytes.length;
    }
    ByteBuffer out = ByteBuffer.allocate(size).putInt(VERSION);
    out.putLong(entries.isEmpty() ? Long.MAX_VALUE : entries.get(0).us);
    out.putInt(entries.size()).putInt(duplicates);
    entries.forEach(entry -> out.putInt(entry.bytes.length).put(entry.bytes));
    return out.putInt(checksum(out.array())).array();
  }

  static Chunk fromBytes(byte[] bytes) throws IOException {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    if (bytes.length < HEADER_BYTES || in.getInt(bytes.length - Integer.BYTES) != checksum(bytes)) {
      throw new Staging.LostChunkException("its checksum is wrong");
    }
    if (in.getInt() != VERSION) {
      throw new IOException("staged frames are from a later release");
    }
    int count = in.position(HEADER_BYTES).getInt();
    int duplicates = in.getInt();
    List<Entry> entries = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      byte[] packed = new byte[in.getInt()];
      in.get(packed);
      entries.add(Entry.of(packed));
    }
    return new Chunk(entries, duplicates);
  }

  static long firstUs(byte[] header) {
    return header.length < HEADER_BYTES
        ? Long.MIN_VALUE
        : ByteBuffer.wrap(header).getLong(Integer.BYTES);
  }

  private static int checksum(byte[] stored) {
    CRC32C crc = new CRC32C();
    crc.update(stored, 0, stored.length - Integer.BYTES);
    return (int) crc.getValue();
  }
}
