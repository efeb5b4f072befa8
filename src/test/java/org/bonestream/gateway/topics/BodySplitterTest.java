package org.bonestream.gateway.topics;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.bonestream.gateway.SampleMessages.frame;

import java.util.Random;
import org.bonestream.gateway.HttpError;
import org.bonestream.message.FrameParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BodySplitterTest {
  private static final String A = frame("a", 0);
  private static final String B = frame("b", 1);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "A\nB",
        "A\r\nB\r\n",
        "\uFEFFA\n\n  B\n",
        "AB",
        "A\rB",
        "[A,B]",
        "[\n A,\n B\n]\n",
        "A,\nB"
      })
  void messagesAreFoundHoweverTheyAreJoined(String shape) {
    BodySplitter messages = of(shape.replace("A", A).replace("B", B));
    assertThat(messages.invalid).isEmpty();
    assertThat(messages.valid)
        .map(message -> new String(message.bytes(), UTF_8))
        .containsExactly(A, B);
  }

  @Test
  void textFromPowerShellIsRead() {
    BodySplitter messages = new BodySplitter((frame("zoë", 0) + "\r\n" + B).getBytes(UTF_16));
    assertThat(messages.valid)
        .map(BodySplitter.ValidMessage::performer)
        .containsExactly("zoë", "b");
  }

  @Test
  void anIndentedMessageIsOneAndLinesAreStillCounted() {
    BodySplitter messages = of(A.replace(",\"", ",\n  \"") + "\n{}\n" + B);
    assertThat(messages.valid).map(BodySplitter.ValidMessage::line).containsExactly(1, 6);
    assertThat(messages.invalid).map(BodySplitter.InvalidMessage::line).containsExactly(5);
  }

  @Test
  void aLineCutAnywhereCostsOnlyItself() {
    for (int length = 1; length < A.length(); length++) {
      BodySplitter messages = of(A.substring(0, length) + "\n" + B + "\n" + B);
      assertThat(messages.invalid).map(BodySplitter.InvalidMessage::line).containsExactly(1);
      assertThat(messages.valid).map(BodySplitter.ValidMessage::line).containsExactly(2, 3);
    }
  }

  @Test
  void aMessageTooLargeOrTooDeepIsOneReject() {
    String large = "{\"x\":\"" + "x".repeat(FrameParser.MAX_BYTES) + "\"}";
    BodySplitter messages = of(large + "\n{\"x\":" + "[".repeat(5000) + "\n" + B);
    assertThat(messages.invalid.get(0).cause()).contains("1 MiB");
    assertThat(messages.invalid.get(1).cause()).contains("nested");
    assertThat(messages.valid).hasSize(1);
  }

  @Test
  void aBodyOfNothingButRejectsIsRefusedWhole() {
    assertThatThrownBy(() -> of("x\n".repeat(BodySplitter.MAX_REJECTS + 1)))
        .isInstanceOf(HttpError.class)
        .hasMessageContaining("nothing was accepted");
  }

  @Test
  void damagedBytesNeverCostTheNextLine() {
    Random random = new Random(3);
    for (int round = 0; round < 2000; round++) {
      byte[] body = (A + "\n" + B).getBytes(UTF_8);
      for (int hit = 0; hit < 3; hit++) {
        body[random.nextInt(A.length())] = (byte) random.nextInt(256);
      }
      assertThat(new BodySplitter(body).valid)
          .map(BodySplitter.ValidMessage::performer)
          .endsWith("b");
    }
  }

  private static BodySplitter of(String body) {
    return new BodySplitter(body.getBytes(UTF_8));
  }
}
