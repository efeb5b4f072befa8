package org.bonestream.acquisition;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.message.FrameWriter;
import org.bonestream.testing.Waiting;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FrameOutboxTest {
  @TempDir Path folder;

  private final HeardMessages heard = new HeardMessages();
  private final List<List<Frame>> taken = new CopyOnWriteArrayList<>();
  private final CountDownLatch refused = new CountDownLatch(1);
  private volatile boolean away = true;

  private final FrameTransport transport =
      new FrameTransport() {
        @Override
        public String destination() {
          return "the test";
        }

        @Override
        public List<String> send(List<Frame> frames) throws IOException {
          if (away) {
            refused.countDown();
            throw new IOException("away");
          }
          taken.add(frames);
          return List.of();
        }

        @Override
        public void close() {}
      };

  private static Frame frame(long us) {
    return new Frame("ada", "front", "", us, Frame.Landmarks.nobody(Layout.DEFAULT));
  }

  @Test
  void messagesWaitThroughAnOutageAndAnEndTravelsAlone() throws Exception {
    List<Frame> messages = List.of(frame(1), frame(2), frame(3), Frame.end("ada", ""), frame(4));
    try (FrameOutbox outbox = new FrameOutbox(transport, heard, folder, 10)) {
      messages.forEach(outbox::add);
      refused.await();
      away = false;
      Waiting.until("all are sent", () -> outbox.waiting() == 0);
      assertThat(outbox.sentAll()).isTrue();
    }
    assertThat(taken.stream().flatMap(List::stream)).containsExactlyElementsOf(messages);
    assertThat(taken).contains(List.of(Frame.end("ada", "")));
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void whatCannotBeKeptOrSentIsSaved() throws Exception {
    List<Frame> messages = LongStream.range(0, 25).mapToObj(FrameOutboxTest::frame).toList();
    try (FrameOutbox outbox = new FrameOutbox(transport, heard, folder, 10)) {
      messages.forEach(outbox::add);
      assertThat(outbox.waiting()).isLessThanOrEqualTo(20);
      assertThat(outbox.sentAll()).isFalse();
    }
    try (Stream<Path> files = Files.list(folder)) {
      Path file = files.findFirst().orElseThrow();
      assertThat(heard.lines).singleElement().asString().contains(file.toString());
      assertThat(Files.readAllLines(file))
          .containsExactlyInAnyOrderElementsOf(
              messages.stream()
                  .map(frame -> new String(FrameWriter.write(frame), StandardCharsets.UTF_8))
                  .toList());
    }
  }
}
