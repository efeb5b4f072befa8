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
import org.bonestream.input.FileKind;

/** A NumPy array's numbers in any order of access. A large one is mapped, and takes no heap. */
public final class NpyArray {
  private static final int LARGEST_IN_HEAP = 1 << 22;

  /** A multiple of every number's size, so that none lies across two pieces. */
  private static final int PIECE_BITS = 30;

  final NpyHeader header;
  private final List<ByteBuffer> pieces = new ArrayList<>();

  /** Reads the numbers, which follow the header in {@code in}. Throws with the cause alone. */
  NpyArray(NpyHeader header, InputStream in) throws IOException {
    this(header);
    long bytes = (long) header.dataBytes();
    if (bytes <= LARGEST_IN_HEAP) {
      pieces.add(ByteBuffer.wrap(in.readNBytes((int) bytes)).order(header.order()));
      checkLength(pieces.get(0).capacity());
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
    if (header.dataBytes() > (double) FileKind.MOST_BYTES) {
      throw new BadInputException(
          "an array of shape " + header.shapeText() + " is " + FileKind.TOO_LARGE);
    }
  }

  public static NpyArray read(Path file) throws IOException {
    try (InputStream in = TextFiles.bytes(file)) {
      NpyHeader header = NpyHeader.read(in);
      if (header.dataBytes() <= LARGEST_IN_HEAP || isPacked(file)) {
        return new NpyArray(header, in);
      }
      NpyArray array = new NpyArray(header);
      try (FileChannel channel = FileChannel.open(file)) {
        array.checkLength(channel.size() - header.length());
        array.map(channel, header.length());
      }
      return array;
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
  }

  /** How far apart, in numbers, neighbours along this axis are. */
  long stride(int axis) {
    long stride = 1;
    for (int other = 0; other < header.shape().length; other++) {
      stride *= (header.fortran() ? other < axis : other > axis) ? header.shape()[other] : 1;
    }
    return stride;
  }

  long count() {
    return (long) header.dataBytes() / header.size();
  }

  /** NaN for what is not finite. */
  public double get(long index) {
    long offset = index * header.size();
    ByteBuffer piece = pieces.get((int) (offset >> PIECE_BITS));
    int at = (int) (offset & ((1 << PIECE_BITS) - 1));
    if (header.kind() == 'f') {
      double value =
          switch (header.size()) {
            case 2 -> half(piece.getShort(at));
            case 4 -> piece.getFloat(at);
            default -> piece.getDouble(at);
          };
      return Double.isFinite(value) ? value : Double.NaN;
    }
    boolean signed = header.kind() == 'i';
    return switch (header.size()) {
      case 1 -> signed ? piece.get(at) : Byte.toUnsignedInt(piece.get(at));
      case 2 -> signed ? piece.getShort(at) : Short.toUnsignedInt(piece.getShort(at));
      case 4 -> signed ? piece.getInt(at) : (double) Integer.toUnsignedLong(piece.getInt(at));
      default -> (double) piece.getLong(at);
    };
  }

  private static double half(short bits) {
    int exponent = (bits >> 10) & 0x1f;
    int fraction = bits & 0x3ff;
    double size =
        exponent == 0
            ? Math.scalb((double) fraction, -24)
            : Math.scalb(1024.0 + fraction, exponent - 25);
    return exponent == 0x1f ? Double.NaN : bits < 0 ? -size : size;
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
    for (long at = 0; at < bytes; at += 1L << PIECE_BITS) {
      long length = Math.min(bytes - at, 1L << PIECE_BITS);
      pieces.add(
          channel.map(FileChannel.MapMode.READ_ONLY, start + at, length).order(header.order()));
    }
  }

  private static boolean isPacked(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return !NpyHeader.starts(in.readNBytes(8));
    }
  }
}
