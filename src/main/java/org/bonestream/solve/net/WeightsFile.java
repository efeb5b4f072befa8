package org.bonestream.solve.net;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * A network's layers in our own big-endian format: "MLP1", the layer count, and for each layer its
 * input count, its rows and its bias. A row is its length, a float step, and 16-bit multiples of
 * that step.
 */
public final class WeightsFile {
  private static final int MAGIC = 0x4d4c5031; // "MLP1"

  private WeightsFile() {}

  public static byte[] toBytes(List<Layer> layers) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      out.writeInt(MAGIC);
      out.writeInt(layers.size());
      for (Layer layer : layers) {
        out.writeInt(layer.weights().length);
        for (float[] row : layer.weights()) {
          writeRow(row, out);
        }
        writeRow(layer.bias(), out);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  public static List<Layer> fromBytes(byte[] file) {
    ByteBuffer in = ByteBuffer.wrap(file);
    if (in.getInt() != MAGIC) {
      throw new IllegalArgumentException("not a weights file");
    }
    List<Layer> layers = new ArrayList<>();
    for (int remaining = in.getInt(); remaining > 0; remaining--) {
      float[][] weights = new float[in.getInt()][];
      for (int row = 0; row < weights.length; row++) {
        weights[row] = readRow(in);
      }
      layers.add(new Layer(weights, readRow(in)));
    }
    return List.copyOf(layers);
  }

  /** Reads weights that ship in the jar beside {@code owner}. */
  public static List<Layer> resource(Class<?> owner, String name) {
    try (InputStream in = owner.getResourceAsStream(name)) {
      if (in == null) {
        throw new IllegalStateException("this build lacks the weights " + name);
      }
      return fromBytes(in.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void writeRow(float[] row, DataOutputStream out) throws IOException {
    float largest = 1e-9f;
    for (float weight : row) {
      largest = Math.max(largest, Math.abs(weight));
    }
    float step = largest / Short.MAX_VALUE;
    out.writeInt(row.length);
    out.writeFloat(step);
    for (float weight : row) {
      out.writeShort(Math.round(weight / step));
    }
  }

  private static float[] readRow(ByteBuffer in) {
    float[] row = new float[in.getInt()];
    float step = in.getFloat();
    for (int i = 0; i < row.length; i++) {
      row[i] = step * in.getShort();
    }
    return row;
  }
}
