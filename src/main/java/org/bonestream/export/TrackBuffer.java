package org.bonestream.export;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.bonestream.common.Finite;
import org.jspecify.annotations.Nullable;

/**
 * Transposes keyframes: they are added frame by frame and written track by track, as glTF stores
 * them. Only one block of frames is in memory, and earlier blocks spill to a temporary file.
 */
final class TrackBuffer implements AutoCloseable {
  private static final int MAX_BLOCK_FLOATS = 1 << 17;

  private final int[] widths;
  private final int blockFrames;
  private final ByteBuffer block;
  private @Nullable FileChannel file;
  private int spilledBlocks;
  private int frames;

  /** {@code widths} holds the number of floats in one key of each track. */
  TrackBuffer(int[] widths, int expectedFrames) {
    this.widths = widths;
    int floats = 0;
    for (int width : widths) {
      floats += width;
    }
    blockFrames = Math.max(1, Math.min(expectedFrames, MAX_BLOCK_FLOATS / floats));
    block = ByteBuffer.allocate(Float.BYTES * floats * blockFrames).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Adds one key to each track; {@code row} holds them one after another. */
  void add(float[] row) throws IOException {
    if (frames == blockFrames) {
      spill();
    }
    int column = 0;
    for (int width : widths) {
      int offset = Float.BYTES * (column * blockFrames + width * frames);
      for (int i = 0; i < width; i++) {
        block.putFloat(offset + Float.BYTES * i, Finite.require(row[column++]));
      }
    }
    frames++;
  }

  long frameCount() {
    return (long) spilledBlocks * blockFrames + frames;
  }

  void writeTo(OutputStream out) throws IOException {
    int start = 0;
    for (int width : widths) {
      int bytes = Float.BYTES * width * blockFrames;
      if (file != null) {
        ByteBuffer part = ByteBuffer.allocate(bytes);
        for (int blockIndex = 0; blockIndex < spilledBlocks; blockIndex++) {
          long from = (long) blockIndex * block.capacity() + start;
          for (part.clear(); part.hasRemaining(); ) {
            if (file.read(part, from + part.position()) < 0) {
              throw new IOException("a temporary file was cut short");
            }
          }
          out.write(part.array());
        }
      }
      out.write(block.array(), start, Float.BYTES * width * frames);
      start += bytes;
    }
  }

  private void spill() throws IOException {
    if (file == null) {
      file =
          FileChannel.open(
              Files.createTempFile("bonestream-", ".tracks"),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    for (block.clear(); block.hasRemaining(); ) {
      file.write(block);
    }
    spilledBlocks++;
    frames = 0;
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
