package org.bonestream.common.state;

import java.io.IOException;

/** The binary form of an immutable value. */
public interface Codec<T> {
  void write(T value, StateIo io) throws IOException;

  T read(StateIo io) throws IOException;
}
