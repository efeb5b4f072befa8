package org.bonestream.solve.body;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.bonestream.solve.net.Mlp;

/** What was learned of how people stand and how detectors err. See {@link PriorCoding}. */
public record Prior(Mlp level, Mlp pose) {
  private static final class ShippedPrior {
    static final Prior PRIOR = load();
  }

  /** The weights in the jar, which {@code bonestream train prior} makes. */
  public static Prior shipped() {
    return ShippedPrior.PRIOR;
  }

  /** The file: the length of the level network's weights, those weights, then the pose's. */
  public byte[] toBytes() {
    byte[] first = level.toBytes();
    byte[] second = pose.toBytes();
    return ByteBuffer.allocate(Integer.BYTES + first.length + second.length)
        .putInt(first.length)
        .put(first)
        .put(second)
        .array();
  }

  public static Prior fromBytes(byte[] file) {
    int split = Integer.BYTES + ByteBuffer.wrap(file).getInt();
    return new Prior(
        Mlp.fromBytes(Arrays.copyOfRange(file, Integer.BYTES, split)),
        Mlp.fromBytes(Arrays.copyOfRange(file, split, file.length)));
  }

  private static Prior load() {
    try (InputStream in = Prior.class.getResourceAsStream("prior.weights")) {
      if (in == null) {
        throw new IllegalStateException("this build lacks prior.weights");
      }
      return fromBytes(in.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
