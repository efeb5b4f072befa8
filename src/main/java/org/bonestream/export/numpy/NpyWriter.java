package org.bonestream.export.numpy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.function.Function;
import org.bonestream.common.Finite;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;

/**
 * Writes little-endian arrays in version 1.0 of the NPY format, which NumPy defines in {@code
 * numpy.lib.format}. It leaves the stream open.
 */
final class NpyWriter {
  private static final String MAGIC = "\u0093NUMPY\1\0";
  private static final int ALIGNMENT_BYTES = 64;
  private static final int BLOCK_BYTES = 1 << 16;

  private NpyWriter() {}

  /** A float32 array with a row for each pose. */
  static void rows(Motion motion, int columns, Function<Pose, float[]> row, OutputStream out)
      throws IOException {
    header("<f4", "(" + motion.frameCount() + ", " + columns + ")", out);
    ByteBuffer block = ByteBuffer.allocate(BLOCK_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    for (Pose pose : motion.poses()) {
      if (block.remaining() < columns * Float.BYTES) {
        out.write(block.array(), 0, block.position());
        block.clear();
      }
      float[] values = row.apply(pose);
      for (int column = 0; column < columns; column++) {
        block.putFloat(Finite.require(values[column]));
      }
    }
    out.write(block.array(), 0, block.position());
  }

  static void zeros(int count, OutputStream out) throws IOException {
    header("<f4", "(" + count + ",)", out);
    out.write(new byte[count * Float.BYTES]);
  }

  static void scalar(double value, OutputStream out) throws IOException {
    header("<f8", "()", out);
    out.write(littleEndian(Double.BYTES).putDouble(Finite.require(value)).array());
  }

  static void string(String ascii, OutputStream out) throws IOException {
    header("<U" + ascii.length(), "()", out);
    out.write(ascii.getBytes(Charset.forName("UTF-32LE")));
  }

  private static void header(String type, String shape, OutputStream out) throws IOException {
    String fields = "{'descr': '" + type + "', 'fortran_order': False, 'shape': " + shape + ", }";
    int used = MAGIC.length() + Short.BYTES + fields.length() + 1;
    String text = fields + " ".repeat(Math.floorMod(-used, ALIGNMENT_BYTES)) + "\n";
    out.write(MAGIC.getBytes(StandardCharsets.ISO_8859_1));
    out.write(littleEndian(Short.BYTES).putShort((short) text.length()).array());
    out.write(text.getBytes(StandardCharsets.ISO_8859_1));
  }

  private static ByteBuffer littleEndian(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
