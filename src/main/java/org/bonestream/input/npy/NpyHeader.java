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
 * The start of a NumPy array file.
 *
 * @param kind {@code f}, {@code i} or {@code u}; any other is no array of numbers
 * @param size of one number, in bytes
 * @param length of the header itself, in bytes
 */
public record NpyHeader(
    char kind, int size, ByteOrder order, boolean fortran, long[] shape, int length) {
  public static final String PICKLED =
      "it holds pickled Python objects, which are never loaded; save the numbers as a plain array,"
          + " with NaN for frames with nobody";

  private static final int LONGEST = 1 << 16;
  private static final Pattern TYPE =
      Pattern.compile("['\"]descr['\"]\\s*:\\s*['\"]([<>|=]?)([a-zA-Z?])(\\d{0,4})[^'\"]*['\"]");
  private static final Pattern SHAPE = Pattern.compile("['\"]shape['\"]\\s*:\\s*\\(([\\d,L ]*)\\)");

  public static boolean starts(byte[] head) {
    return TextFiles.startsWith(head, 0x93, 'N', 'U', 'M', 'P', 'Y');
  }

  /** Throws {@link BadInputException} with the cause alone. */
  static NpyHeader read(InputStream in) throws IOException {
    byte[] magic = exactly(in, 8);
    if (!starts(magic)) {
      throw new BadInputException("it is not a NumPy array");
    }
    int lengthBytes = magic[6] == 1 ? 2 : 4;
    int length =
        ByteBuffer.wrap(Arrays.copyOf(exactly(in, lengthBytes), 4))
            .order(ByteOrder.LITTLE_ENDIAN)
            .getInt();
    if (length < 0 || length > LONGEST) {
      throw new BadInputException("the array's header is over the limit of " + LONGEST + " bytes");
    }
    String text = new String(exactly(in, length), StandardCharsets.ISO_8859_1);
    Matcher type = TYPE.matcher(text);
    Matcher shape = SHAPE.matcher(text);
    boolean typed = type.find();
    if (!shape.find() || (!typed && !text.contains("[("))) {
      throw new BadInputException("the array's header is damaged");
    }
    long[] sides =
        Pattern.compile("\\d+")
            .matcher(shape.group(1))
            .results()
            .mapToLong(
                side -> side.group().length() > 15 ? Long.MAX_VALUE : Long.parseLong(side.group()))
            .toArray();
    // A record type is a list of fields, any of which may be an object.
    char kind = typed ? type.group(2).charAt(0) : text.contains("|O") ? 'O' : 'V';
    return new NpyHeader(
        kind,
        typed ? NameWords.number(type.group(3)) : 0,
        typed && type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
        text.replace(" ", "").contains("order':True"),
        sides,
        8 + lengthBytes + length);
  }

  boolean isPickled() {
    return kind == 'O';
  }

  boolean isNumeric() {
    boolean sized = size == 2 || size == 4 || size == 8 || (size == 1 && kind != 'f');
    return sized && "fiu".indexOf(kind) >= 0;
  }

  /** As a double, which cannot overflow. */
  double dataBytes() {
    return Arrays.stream(shape).asDoubleStream().reduce(size, (a, b) -> a * b);
  }

  String shapeText() {
    return Arrays.toString(shape);
  }

  private static byte[] exactly(InputStream in, int count) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw new EOFException();
    }
    return bytes;
  }
}
