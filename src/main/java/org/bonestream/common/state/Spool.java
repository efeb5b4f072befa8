package org.bonestream.common.state;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * A sequence that is written once and read any number of times, in bounded memory: all but its last
 * block lives in a temporary file. This is how a take of any length passes between the steps of an
 * offline solve. Not thread-safe.
 */
public final class Spool<T> implements Iterable<T>, AutoCloseable {
  private static final int BLOCK_ITEMS = 2048;

  private final Codec<T> codec;
  private final List<T> tail = new ArrayList<>();
  private final List<Long> blockEnds = new ArrayList<>();
  private @Nullable FileChannel file;

  public Spool(Codec<T> codec) {
    this.codec = codec;
  }

  public void add(T item) {
    if (tail.size() == BLOCK_ITEMS) {
      spill();
    }
    tail.add(item);
  }

  public int size() {
    return blockEnds.size() * BLOCK_ITEMS + tail.size();
  }

  @Override
  public Iterator<T> iterator() {
    return new Iterator<>() {
      private int index;
      private List<T> block = List.of();

      @Override
      public boolean hasNext() {
        return index < size();
      }

      @Override
      public T next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        if (index % BLOCK_ITEMS == 0) {
          block = block(index / BLOCK_ITEMS);
        }
        return block.get(index++ % BLOCK_ITEMS);
      }
    };
  }

  private List<T> block(int number) {
    if (file == null || number == blockEnds.size()) {
      return tail;
    }
    long start = number == 0 ? 0 : blockEnds.get(number - 1);
    ByteBuffer bytes = ByteBuffer.allocate((int) (blockEnds.get(number) - start));
    try {
      while (bytes.hasRemaining()) {
        if (file.read(bytes, start + bytes.position()) < 0) {
          throw new IOException("a temporary file was cut short");
        }
      }
      List<T> items = new ArrayList<>(BLOCK_ITEMS);
      StateIo.reading(new DataInputStream(new ByteArrayInputStream(bytes.array())))
          .values(items, codec);
      return items;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void spill() {
    try {
      if (file == null) {
        // On POSIX systems the file is unlinked at once, so not even kill -9 leaves it behind.
        file =
            FileChannel.open(
                Files.createTempFile("bonestream-", ".spool"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
      }
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      StateIo.writing(new DataOutputStream(bytes)).values(tail, codec);
      ByteBuffer buffer = ByteBuffer.wrap(bytes.toByteArray());
      while (buffer.hasRemaining()) {
        file.write(buffer);
      }
      blockEnds.add(file.position());
      tail.clear();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
