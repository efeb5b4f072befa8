package org.bonestream.input.npy;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.TextFiles;
import org.bonestream.input.raw.NameWords;

/**
 * The header of a {@code .npy} file, as NumPy's {@code numpy.lib.format} specifies it.
 *
 * @param kind NumPy's character for the element type: {@code f}, {@code i} or {@code u} for
 *     numbers, and {@code O} for pickled objects
 * @param itemSize the size of one element, in bytes
 * @param fortranOrder whether the first axis varies fastest, instead of the last
 * @param headerBytes the size of the header itself, which is the offset of the data
 */
public record NpyHeader(
    char kind, int itemSize, ByteOrder order, boolean fortranOrder, long[] shape, int headerBytes) {
  public static final String PICKLED =
      "it holds pickled Python objects, which are never loaded; save the numbers as a plain array,"
          + " with NaN for frames with nobody";

  private static final int MAX_HEADER_BYTES = 1 << 16;
  private static final Pattern TYPE =
      Pattern.compile("['\"]descr['\"]\\s*:\\s*['\"]([<>|=]?)([a-zA-Z?])(\\d{0,4})[^'\"]*['\"]");
  private static final Pattern SHAPE = Pattern.compile("['\"]shape['\"]\\s*:\\s*\\(([\\d,L ]*)\\)");

  public static boolean hasMagic(byte[] head) {
    return TextFiles.startsWith(head, 0x93, 'N', 'U', 'M', 'P', 'Y');
  }

  /**
   * Reads the header, and leaves the stream at the data.
   *
   * @throws BadInputException with the cause, without the file's name
   */
  static NpyHeader read(InputStream in) throws IOException {
    byte[] magic = readFully(in, 8);
    if (!hasMagic(magic)) {
      throw new BadInputException("it is not a NumPy array");
    }
    int lengthBytes = magic[6] == 1 ? 2 : 4;
    int length =
        ByteBuffer.wrap(Arrays.copyOf(readFully(in, lengthBytes), 4))
            .order(ByteOrder.LITTLE_ENDIAN)
            .getInt();
    if (length < 0 || length > MAX_HEADER_BYTES) {
      throw new BadInputException(
          "the array's header is over the limit of " + MAX_HEADER_BYTES + " bytes");
    }
    String text = new String(readFully(in, length), StandardCharsets.ISO_8859_1);
    Matcher type = TYPE.matcher(text);
    Matcher shape = SHAPE.matcher(text);
    boolean typed = type.find();
    if (!shape.find() || (!typed && !text.contains("[("))) {
      throw new BadInputException("the array's header is damaged");
    }
    long[] dimensions =
        Pattern.compile("\\d+")
            .matcher(shape.group(1))
            .results()
            .mapToLong(
                dimension ->
                    dimension.group().length() > 15
                        ? Long.MAX_VALUE
                        : Long.parseLong(dimension.group()))
            .toArray();
    // A structured type is a list of fields, any of which may be an object.
    char kind = typed ? type.group(2).charAt(0) : text.contains("|O") ? 'O' : 'V';
    return new NpyHeader(
        kind,
        typed ? NameWords.number(type.group(3)) : 0,
        typed && type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
        text.replace(" ", "").contains("order':True"),
        dimensions,
        8 + lengthBytes + length);
  }

  boolean isPickled() {
    return kind == 'O';
  }

  boolean isNumeric() {
    boolean sized =
        itemSize == 2 || itemSize == 4 || itemSize == 8 || (itemSize == 1 && kind != 'f');
    return sized && "fiu".indexOf(kind) >= 0;
  }

  /** The size of the data in bytes. It is a double so that a corrupt shape cannot overflow it. */
  double dataBytes() {
    return Arrays.stream(shape).asDoubleStream().reduce(itemSize, (a, b) -> a * b);
  }

  String shapeText() {
    return Arrays.toString(shape);
  }

  private static byte[] readFully(InputStream in, int count) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw new EOFException();
    }
    return bytes;
  }
}
