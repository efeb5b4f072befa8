package org.bonestream.common.state;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads or writes state through one method, so that the two directions cannot drift apart. Each
 * scalar method returns its argument when writing and the stored value when reading: {@code count =
 * io.integer(count)}. Arrays of a fixed length are filled in place.
 */
public final class StateIo {
  private final @Nullable DataInput in;
  private final @Nullable DataOutput out;
  private int version = Integer.MAX_VALUE;

  private StateIo(@Nullable DataInput in, @Nullable DataOutput out) {
    this.in = in;
    this.out = out;
  }

  public static StateIo reading(DataInput in) {
    return new StateIo(in, null);
  }

  public static StateIo writing(DataOutput out) {
    return new StateIo(null, out);
  }

  public static byte[] save(Stateful state) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    state.transfer(writing(new DataOutputStream(bytes)));
    return bytes.toByteArray();
  }

  /** Fills a fresh object from the result of {@link #save}, and returns it. */
  public static <T extends Stateful> T restore(T fresh, byte[] saved) throws IOException {
    ByteArrayInputStream bytes = new ByteArrayInputStream(saved);
    fresh.transfer(reading(new DataInputStream(bytes)));
    if (bytes.available() > 0) {
      throw new IOException("saved state is " + bytes.available() + " bytes longer than expected");
    }
    return fresh;
  }

  public boolean isReading() {
    return in != null;
  }

  /**
   * Marks state that has only one readable version, such as a live filter, which starts again if it
   * cannot be read.
   */
  public void version(String what, int current) throws IOException {
    storedVersion(what, current, current);
  }

  /**
   * Marks state that is migrated: any version from 1 to {@code current} is read, and {@code
   * current} is written. Within {@code fields}, and the objects that it transfers, {@link #since}
   * tells which fields are there.
   */
  public void versioned(String what, int current, Stateful fields) throws IOException {
    int outer = version;
    version = storedVersion(what, 1, current);
    try {
      fields.transfer(this);
    } finally {
      version = outer;
    }
  }

  /**
   * Whether the innermost {@link #versioned} state has the fields that this version added. When
   * writing it always has.
   */
  public boolean since(int addedIn) {
    return version >= addedIn;
  }

  private int storedVersion(String what, int oldest, int current) throws IOException {
    int stored = integer(current);
    if (stored < oldest || stored > current) {
      throw new IOException(
          "%s has version %d, and this build reads %s%s"
              .formatted(
                  what,
                  stored,
                  oldest == current ? current : oldest + " to " + current,
                  stored > current ? "; it is from a later release" : ""));
    }
    return stored;
  }

  public boolean flag(boolean value) throws IOException {
    if (in != null) {
      return in.readBoolean();
    }
    output().writeBoolean(value);
    return value;
  }

  public int integer(int value) throws IOException {
    if (in != null) {
      return in.readInt();
    }
    output().writeInt(value);
    return value;
  }

  public long longInteger(long value) throws IOException {
    if (in != null) {
      return in.readLong();
    }
    output().writeLong(value);
    return value;
  }

  public double number(double value) throws IOException {
    return Double.longBitsToDouble(longInteger(Double.doubleToRawLongBits(value)));
  }

  public String text(String value) throws IOException {
    return new String(bytes(value.getBytes(StandardCharsets.UTF_8)), StandardCharsets.UTF_8);
  }

  /** Bytes of any length; reading returns a new array. */
  public byte[] bytes(byte[] value) throws IOException {
    int length = integer(value.length);
    byte[] result = in == null ? value : new byte[length];
    raw(result);
    return result;
  }

  /** Floats of any length; reading returns a new array. */
  public float[] sizedFloats(float[] value) throws IOException {
    int length = integer(value.length);
    float[] result = in == null ? value : new float[length];
    floats(result);
    return result;
  }

  public void floats(float[] values) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(values.length * Float.BYTES);
    if (in == null) {
      buffer.asFloatBuffer().put(values);
    }
    raw(buffer.array());
    if (in != null) {
      buffer.asFloatBuffer().get(values);
    }
  }

  public void numbers(double[] values) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(values.length * Double.BYTES);
    if (in == null) {
      buffer.asDoubleBuffer().put(values);
    }
    raw(buffer.array());
    if (in != null) {
      buffer.asDoubleBuffer().get(values);
    }
  }

  /** A mutable list of stateful items; reading replaces its content with {@code fresh} ones. */
  public <T extends Stateful> void list(List<T> items, Supplier<T> fresh) throws IOException {
    int size = integer(items.size());
    if (in != null) {
      items.clear();
      for (int i = 0; i < size; i++) {
        items.add(fresh.get());
      }
    }
    for (T item : items) {
      item.transfer(this);
    }
  }

  /** A mutable list of immutable values; reading replaces its content. */
  public <T> void values(List<T> items, Codec<T> codec) throws IOException {
    int size = integer(items.size());
    if (in == null) {
      for (T item : items) {
        codec.write(item, this);
      }
      return;
    }
    items.clear();
    for (int i = 0; i < size; i++) {
      items.add(codec.read(this));
    }
  }

  /** An immutable value. */
  public <T> T value(T value, Codec<T> codec) throws IOException {
    if (in != null) {
      return codec.read(this);
    }
    codec.write(value, this);
    return value;
  }

  /** An immutable value that may be absent. */
  public <T> @Nullable T optional(@Nullable T value, Codec<T> codec) throws IOException {
    if (!flag(value != null)) {
      return null;
    }
    if (in != null) {
      return codec.read(this);
    }
    codec.write(Objects.requireNonNull(value), this);
    return value;
  }

  private void raw(byte[] bytes) throws IOException {
    if (in != null) {
      in.readFully(bytes);
    } else {
      output().write(bytes);
    }
  }

  private DataOutput output() {
    return Objects.requireNonNull(out);
  }
}
