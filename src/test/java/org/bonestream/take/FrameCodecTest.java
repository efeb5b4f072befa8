package org.bonestream.take;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.bonestream.capture.Frame;
import org.junit.jupiter.api.Test;

class FrameCodecTest {
  @Test
  void anUnknownKindIsNotTakenForAnEnd() {
    byte[] stored = FrameCodec.encode(Frame.end("p", ""));
    assertThat(FrameCodec.decode(stored, 0).isEnd()).isTrue();
    stored[1] = 9;
    assertThatThrownBy(() -> FrameCodec.decode(stored, 0)).hasMessageContaining("unknown kind 9");
  }
}
