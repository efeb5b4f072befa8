package org.bonestream.take;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.bonestream.capture.Frame;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WrongUnitTest {
  private static List<Frame> frames(String camera, int count, double fps, double unitsPerSecond) {
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                new Frame(
                    "p",
                    camera,
                    "",
                    Math.round((5 + i / fps) * unitsPerSecond),
                    SampleFrames.boxer(i)))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "1e3, 30, milliseconds",
    "1e3, 5, milliseconds",
    "1e3, 240, milliseconds",
    "1, 30, in seconds",
    "1e9, 30, nanoseconds",
    "1e9, 60, nanoseconds"
  })
  void everyFrameIsRejectedWithTheLikelyUnit(double unitsPerSecond, double fps, String unit)
      throws IOException {
    for (int count : List.of(5, 16, 17, 29, 31, 145, 150)) {
      FakeSessionContext context =
          new FakeSessionContext().sendPaced(frames("", count, fps, unitsPerSecond)).end();
      assertThat(context.takes).isEmpty();
      assertThat(context.poses.size()).isLessThanOrEqualTo(1);
      assertThat(context.rejects)
          .hasSize(count)
          .allSatisfy(reject -> assertThat(reject.cause()).contains("timestamp_us", unit));
    }
  }

  @Test
  void nanosecondsThatPassForASlowCameraDrawAWarning() throws IOException {
    FakeSessionContext context =
        new FakeSessionContext().withoutPoses().send(frames("", 150, 240, 1e9)).end();
    assertThat(context.takeSizes()).containsExactly(150);
    assertThat(context.takes.get(0).warnings()).singleElement().asString().contains("nanoseconds");
  }

  private static FakeSessionContext sent(IntToLongFunction timestamp) throws IOException {
    return new FakeSessionContext()
        .withoutPoses()
        .send(
            IntStream.range(0, 100)
                .mapToObj(
                    i -> new Frame("p", "", "", timestamp.applyAsLong(i), SampleFrames.boxer(i)))
                .toList())
        .end();
  }

  @Test
  void stallsDoNotHideMilliseconds() throws IOException {
    assertThat(sent(i -> 33L * i + (i > 0 ? 3000 : 0)).rejects).hasSize(100);
    assertThat(sent(i -> 33L * i + 3000L * Math.min(i, 2)).takes.get(0).warnings())
        .singleElement()
        .asString()
        .contains("milliseconds");
  }

  @Test
  void aSenderThatPutsItsUnitRightGetsATakeOfTheRightFrames() throws IOException {
    FakeSessionContext context = sent(i -> i < 40 ? 33L * i : 33_333L * i);
    assertThat(context.takeSizes()).containsExactly(60);
    assertThat(context.rejects).hasSize(40);
  }

  @Test
  void theOtherCamerasGoOn() throws IOException {
    FakeSessionContext context =
        new FakeSessionContext()
            .withoutPoses()
            .send(
                SampleFrames.interleaved(
                    List.of(frames("good", 50, 30, 1e6), frames("bad", 50, 30, 1e3))))
            .end();
    assertThat(context.takeSizes()).containsExactly(50);
    assertThat(context.takes.get(0).warnings())
        .singleElement()
        .asString()
        .contains("'bad'", "milliseconds");
    assertThat(context.rejects).hasSize(50);
  }

  @Test
  void aBurstIsNoWrongUnit() throws IOException {
    List<Frame> sent = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      boolean burst = i < 10 || (i > 50 && i < 80);
      sent.add(
          new Frame(
              "p",
              "",
              "",
              i == 0 ? 0 : sent.get(i - 1).timestampUs() + (burst ? 40 : 33_333),
              SampleFrames.boxer(i)));
    }
    FakeSessionContext context = new FakeSessionContext().send(sent).end();
    assertThat(context.takeSizes()).containsExactly(100);
    assertThat(context.rejects).isEmpty();
  }
}
