package org.bonestream.input.npy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.TextFiles;
import org.bonestream.input.raw.InputFiles;

/**
 * Random access to the numbers of a NumPy array. A large array is memory-mapped, and takes no heap.
 */
public final class NpyArray {
  private static final int MAX_HEAP_BYTES = 1 << 22;

  /**
   * An array is mapped in chunks of 2 to this power bytes. That is a multiple of every element's
   * size, so no element spans two chunks.
   */
  private static final int CHUNK_BITS = 30;

  final NpyHeader header;
  private final List<ByteBuffer> chunks = new ArrayList<>();

  /**
   * Reads the numbers, which follow the header in {@code in}. An exception gives the cause without
   * the file's name.
   */
  NpyArray(NpyHeader header, InputStream in) throws IOException {
    this(header);
    long bytes = (long) header.dataBytes();
    if (bytes <= MAX_HEAP_BYTES) {
      chunks.add(ByteBuffer.wrap(in.readNBytes((int) bytes)).order(header.order()));
      checkLength(chunks.get(0).capacity());
      return;
    }
    try (FileChannel copy =
        FileChannel.open(
            Files.createTempFile("bonestream-", ".npy"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE)) {
      checkLength(copy.transferFrom(Channels.newChannel(in), 0, bytes));
      map(copy, 0);
    }
  }

  private NpyArray(NpyHeader header) {
    this.header = header;
    if (header.isPickled()) {
      throw new BadInputException(NpyHeader.PICKLED);
    }
    if (!header.isNumeric()) {
      throw new BadInputException("the array does not hold plain numbers; save it as floats");
    }
    if (header.dataBytes() > (double) InputFiles.MAX_BYTES) {
      throw new BadInputException(
          "an array of shape " + header.shapeText() + " is " + InputFiles.TOO_LARGE);
    }
  }

  public static NpyArray read(Path file) throws IOException {
    try (InputStream in = TextFiles.bytes(file)) {
      NpyHeader header = NpyHeader.read(in);
      if (header.dataBytes() <= MAX_HEAP_BYTES || isCompressed(file)) {
        return new NpyArray(header, in);
      }
      NpyArray array = new NpyArray(header);
      try (FileChannel channel = FileChannel.open(file)) {
        array.checkLength(channel.size() - header.headerBytes());
        array.map(channel, header.headerBytes());
      }
      return array;
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
  }

  /** The distance between neighbours along this axis, in elements. */
  long stride(int axis) {
    long stride = 1;
    for (int other = 0; other < header.shape().length; other++) {
      stride *= (header.fortranOrder() ? other < axis : other > axis) ? header.shape()[other] : 1;
    }
    return stride;
  }

  long count() {
    return (long) header.dataBytes() / header.itemSize();
  }

  /** The element at this index in the file's order. It is NaN if the element is not finite. */
  public double get(long index) {
    long offset = index * header.itemSize();
    ByteBuffer chunk = chunks.get((int) (offset >> CHUNK_BITS));
    int at = (int) (offset & ((1 << CHUNK_BITS) - 1));
    if (header.kind() == 'f') {
      double value =
          switch (header.itemSize()) {
            case 2 -> halfToDouble(chunk.getShort(at));
            case 4 -> chunk.getFloat(at);
            default -> chunk.getDouble(at);
          };
      return Double.isFinite(value) ? value : Double.NaN;
    }
    boolean signed = header.kind() == 'i';
    return switch (header.itemSize()) {
      case 1 -> signed ? chunk.get(at) : Byte.toUnsignedInt(chunk.get(at));
      case 2 -> signed ? chunk.getShort(at) : Short.toUnsignedInt(chunk.getShort(at));
      case 4 -> signed ? chunk.getInt(at) : (double) Integer.toUnsignedLong(chunk.getInt(at));
      default -> (double) chunk.getLong(at);
    };
  }

  /** Decodes an IEEE 754 half-precision number. Infinities become NaN. */
  private static double halfToDouble(short bits) {
    int exponent = (bits >> 10) & 0x1f;
    int fraction = bits & 0x3ff;
    double magnitude =
        exponent == 0
            ? Math.scalb((double) fraction, -24)
            : Math.scalb(1024.0 + fraction, exponent - 25);
    return exponent == 0x1f ? Double.NaN : bits < 0 ? -magnitude : magnitude;
  }

  private void checkLength(long bytes) {
    if ((double) bytes < header.dataBytes()) {
      throw new BadInputException(
          "the file is cut short: an array of shape %s needs %d bytes, and %d are there"
              .formatted(header.shapeText(), (long) header.dataBytes(), bytes));
    }
  }

  private void map(FileChannel channel, long start) throws IOException {
    long bytes = (long) header.dataBytes();
    for (long at = 0; at < bytes; at += 1L << CHUNK_BITS) {
      long length = Math.min(bytes - at, 1L << CHUNK_BITS);
      chunks.add(
          channel.map(FileChannel.MapMode.READ_ONLY, start + at, length).order(header.order()));
    }
  }

  private static boolean isCompressed(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return !NpyHeader.hasMagic(in.readNBytes(8));
    }
  }
}
