package org.bonestream.common.state;

import java.io.IOException;

/** The binary form of an immutable value. */
public interface Codec<T> {
  Codec<String> TEXT =
      new Codec<>() {
        @Override
        public void write(String text, StateIo io) throws IOException {
          io.text(text);
        }

        @Override
        public String read(StateIo io) throws IOException {
          return io.text("");
        }
      };

  Codec<byte[]> BYTES =
      new Codec<>() {
        @Override
        public void write(byte[] bytes, StateIo io) throws IOException {
          io.bytes(bytes);
        }

        @Override
        public byte[] read(StateIo io) throws IOException {
          return io.bytes(new byte[0]);
        }
      };

  void write(T value, StateIo io) throws IOException;

  T read(StateIo io) throws IOException;
}
