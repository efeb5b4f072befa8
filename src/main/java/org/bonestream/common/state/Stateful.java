package org.bonestream.common.state;

import java.io.IOException;

/** Something whose changing fields go into checkpoints. */
public interface Stateful {
  /**
   * Passes every changing field through {@code io}, always in the same order. When reading, the
   * object is fresh from its constructor, and must afterwards behave exactly as the saved one.
   */
  void transfer(StateIo io) throws IOException;
}
