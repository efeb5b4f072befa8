package org.bonestream.take;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.bonestream.capture.Frame;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A client's clock may start again anywhere, and late or repeated frames must not look like that.
 */
class ClockRestartTest {
  /**
   * Frames whose content starts at this frame of the sample, each up to {@code jitter} steps off
   * its time.
   */
  private static List<Frame> performance(
      int content, long startUs, int count, double fps, double jitter) {
    Random random = new Random(content);
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                new Frame(
                    "p",
                    "",
                    "",
                    startUs + Math.round((i + jitter * random.nextDouble(-1, 1)) * 1e6 / fps),
                    SampleFrames.boxer(content + i)))
        .toList();
  }

  private static List<Long> times(List<Frame> frames) {
    return frames.stream().map(Frame::timestampUs).sorted().toList();
  }

  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
          812000,  150, 790000,  150, 30, 0
          0,       24,  0,       150, 30, 0
          0,       4,   0,       150, 30, 0
          812000,  24,  790000,  150, 30, 0
          790000,  150, 812000,  150, 30, 0.3
          0,       150, 4600001, 150, 30, 0
          5000000, 60,  0,       300, 30, 0
          5000000, 60,  0,       20,  30, 0
          2200000, 60,  0,       300, 30, 0
          0,       150, 5000,    60,  12, 0.2
          0,       150, 5000,    300, 60, 0.2
          0,       450, 9000000, 30,  30, 0.3
          """)
  void aRestartAnywhereMakesTwoTakesWithLivePosesForBoth(
      long firstUs, int firstCount, long secondUs, int secondCount, double secondFps, double jitter)
      throws IOException {
    List<Frame> first = performance(0, firstUs, firstCount, 30, jitter);
    List<Frame> second = performance(40, secondUs, secondCount, secondFps, jitter);
    FakeSessionContext context = new FakeSessionContext().sendPaced(first).sendPaced(second).end();
    assertThat(context.takes)
        .extracting(take -> times(take.frames()))
        .containsExactly(times(first), times(second));
    assertThat(context.takes.get(0).reason()).isEqualTo(EndReason.CLOCK_JUMP);
    assertThat(context.poses).hasSize(firstCount + secondCount);
    assertThat(context.rejects).isEmpty();
  }

  @Test
  void framesThatOvertakeEachOtherAroundARestartFindTheirOwnTakes() throws IOException {
    List<Frame> first = performance(0, 812_000, 150, 30, 0);
    List<Frame> second = performance(40, 790_000, 150, 30, 0);
    for (int seed = 0; seed < 20; seed++) {
      List<Frame> sent = new ArrayList<>(first);
      sent.addAll(second);
      sent.add(152 + seed, sent.remove(148));
      FakeSessionContext context =
          new FakeSessionContext()
              .withoutPoses()
              .sendPaced(SampleFrames.shuffled(sent, 4, seed))
              .end();
      assertThat(context.takes)
          .as("seed %d", seed)
          .extracting(take -> times(take.frames()))
          .containsExactly(times(first), times(second));
    }
  }

  @Test
  void jitterShufflingAndRepeatedBatchesAreNoRestart() throws IOException {
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      List<Frame> frames = performance(seed, 0, 200, 30, random.nextDouble(0.45));
      List<Frame> sent =
          new ArrayList<>(SampleFrames.shuffled(frames, 1 + random.nextInt(16), seed));
      int repeated = random.nextInt(150);
      sent.addAll(repeated + 40, List.copyOf(sent.subList(repeated, repeated + 40)));
      FakeSessionContext context = new FakeSessionContext().withoutPoses().send(sent).end();
      assertThat(context.takeSizes()).as("seed %d", seed).containsExactly(240);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 60})
  void aBatchThatIsOvertakenByTheNextFillsItsGap(int from) throws IOException {
    List<Frame> frames = performance(0, 0, 240, 30, 0.2);
    FakeSessionContext context =
        new FakeSessionContext()
            .withoutPoses()
            .send(frames.subList(0, from))
            .send(frames.subList(from + 70, 200))
            .send(frames.subList(from, from + 70))
            .send(frames.subList(200, 240))
            .end();
    assertThat(context.takeSizes()).containsExactly(240);
    assertThat(context.takes.get(0).warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 11_000})
  void twoSendersUnderOneNameDrawAWarning(long offsetUs) throws IOException {
    List<Frame> ahead = performance(0, 0, 200, 30, 0);
    FakeSessionContext context =
        new FakeSessionContext()
            .withoutPoses()
            .send(ahead.subList(0, 50))
            .send(
                SampleFrames.interleaved(
                    List.of(ahead.subList(50, 200), performance(40, offsetUs, 150, 30, 0))))
            .end();
    assertThat(context.takes)
        .singleElement()
        .satisfies(take -> assertThat(take.warnings()).isNotEmpty());
  }
}
