package org.bonestream.gateway.topics;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A temporary file with random access. Unlike a channel, it stays open when a thread is
 * interrupted.
 */
final class ScratchFile implements Closeable {
  private final Path path = Files.createTempFile("bonestream-", ".index");
  private final RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw");

  ScratchFile() throws IOException {
    // Where an open file can be deleted, not even a killed process leaves it behind.
    var unused = path.toFile().delete();
  }

  /** What lies beyond the written part reads as zeros. */
  ByteBuffer read(long position, int length) throws IOException {
    byte[] bytes = new byte[length];
    file.seek(position);
    file.readFully(bytes, 0, (int) Math.max(0, Math.min(length, file.length() - position)));
    return ByteBuffer.wrap(bytes);
  }

  void write(long position, byte[] bytes) throws IOException {
    file.seek(position);
    file.write(bytes);
  }

  long length() throws IOException {
    return file.length();
  }

  @Override
  public void close() throws IOException {
    file.close();
    Files.deleteIfExists(path);
  }
}
