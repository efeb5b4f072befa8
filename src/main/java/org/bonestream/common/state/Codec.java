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

  /** Stores constants by name, so that their order may change. */
  static <E extends Enum<E>> Codec<E> ofEnum(Class<E> type) {
    return new Codec<>() {
      @Override
      public void write(E constant, StateIo io) throws IOException {
        io.text(constant.name());
      }

      @Override
      public E read(StateIo io) throws IOException {
        return Enum.valueOf(type, io.text(""));
      }
    };
  }

  void write(T value, StateIo io) throws IOException;

  T read(StateIo io) throws IOException;
}
