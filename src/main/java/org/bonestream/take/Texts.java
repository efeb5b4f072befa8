package org.bonestream.take;

import java.io.IOException;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;

/** Stores lists of text. */
public enum Texts implements Codec<String> {
  CODEC;

  @Override
  public void write(String text, StateIo io) throws IOException {
    io.text(text);
  }

  @Override
  public String read(StateIo io) throws IOException {
    return io.text("");
  }
}
