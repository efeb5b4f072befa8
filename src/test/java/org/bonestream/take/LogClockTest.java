package org.bonestream.take;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.bonestream.capture.Frame;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.Test;

/** Where takes are cut follows from the log alone. */
class LogClockTest {
  private static final List<Frame> FRAMES = SampleFrames.take("p", 0, 60);

  private static FakeSessionContext firstHalf() throws IOException {
    return new FakeSessionContext().withoutPoses().send(FRAMES.subList(0, 30));
  }

  private static List<Integer> takes(FakeSessionContext context) throws IOException {
    return context.send(FRAMES.subList(30, 60)).end().takeSizes();
  }

  @Test
  void aPauseOnAClockThatAlsoPausesCutsTheSameWhenTheLogIsReadAgain() throws IOException {
    assertThat(takes(firstHalf().pass(31_000))).containsExactly(30, 30);
    assertThat(takes(firstHalf().passUnnoticed(31_000))).containsExactly(30, 30);
    assertThat(takes(firstHalf().pass(29_000))).containsExactly(60);
    assertThat(takes(firstHalf().passUnnoticed(29_000))).containsExactly(60);
  }

  @Test
  void aBrokerThatWasDownIsNoSilence() throws IOException {
    assertThat(takes(firstHalf().passUnnoticed(3_600_000).restartBroker())).containsExactly(60);
  }

  @Test
  void anyStreamIsCutAlikeLiveAndWhenItIsReadAgain() throws IOException {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      FakeSessionContext live = new FakeSessionContext().withoutPoses();
      FakeSessionContext again = new FakeSessionContext().withoutPoses();
      long us = 0;
      for (int i = 0; i < 200; i++) {
        String camera = List.of("a", "a", "a", "b", "b", "c").get(random.nextInt(6));
        us += random.nextInt(25) == 0 ? random.nextLong(-15_000_000, 15_000_000) : 11_000;
        Frame frame =
            random.nextInt(40) == 0
                ? Frame.end("p", camera)
                : new Frame(
                    "p",
                    camera,
                    random.nextInt(20) == 0 ? "t" + random.nextInt(2) : "",
                    us,
                    SampleFrames.boxer(i));
        long pauseMs =
            random.nextInt(15) == 0 ? random.nextInt(random.nextBoolean() ? 40_000 : 6000) : 10;
        live.send(frame).pass(pauseMs);
        again.send(frame).passUnnoticed(pauseMs);
        if (random.nextInt(20) == 0) {
          again.restore();
        }
      }
      assertThat(cuts(again.end())).as("seed %d", seed).isEqualTo(cuts(live.end()));
      assertThat(again.rejects).isEqualTo(live.rejects);
    }
  }

  private static List<String> cuts(FakeSessionContext context) {
    return context.takes.stream()
        .map(
            take ->
                take.name()
                    + take.reason()
                    + take.frames().stream().map(Frame::timestampUs).toList())
        .toList();
  }
}
