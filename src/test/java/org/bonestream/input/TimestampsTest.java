package org.bonestream.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.IntFunction;
import org.bonestream.capture.Frame;
import org.bonestream.testing.WalkSample;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimestampsTest {
  @TempDir Path folder;

  private ReadResult read(String column, IntFunction<Object> value, double fps) throws IOException {
    String text =
        column
            + ","
            + FileBuilders.header("x$i,y$i,z$i")
            + "\n"
            + FileBuilders.lines(
                i -> value.apply(i) + "," + FileBuilders.points(WalkSample.world(i), "$x,$y,$z"));
    return new ReadResult(
        new InputSettings(fps, ""), FileBuilders.write(folder.resolve("a.csv"), text));
  }

  private static long spanUs(ReadResult read) {
    return read.frames.get(WalkSample.FRAMES - 1).timestampUs() - read.frames.get(0).timestampUs();
  }

  @ParameterizedTest
  @CsvSource({
    "time,0,0.04",
    "timestamp,1700000000,0.04",
    "timestamp,1700000000000,40",
    "ts,5,40000",
    "time,1.7e18,4e7",
    "time_ms,0,40",
    "Time (s),3,0.04",
    "time_ms,0,0.04"
  })
  void theUnitOfTimesShowsInTheirNameOrTheirSteps(String column, double start, double step)
      throws IOException {
    ReadResult read = read(column, i -> start + i * step, 0);

    assertThat(spanUs(read)).isCloseTo(44 * 40_000L, within(2L));
    assertThat(read.notes).anyMatch(note -> note.startsWith("25 fps, by the times"));
  }

  @Test
  void anAssumedRateIsReportedAndCanBeOverridden() throws IOException {
    assertThat(read("frame", i -> i, 0).notes)
        .contains("30 fps, assumed: the input has no times (--fps overrides)");
    assertThat(spanUs(read("frame", i -> i, 50))).isEqualTo(44 * 20_000);
    assertThat(spanUs(read("frame", i -> 2 * i, 50))).isEqualTo(88 * 20_000);
    assertThat(spanUs(read("t", i -> i, 50))).isEqualTo(44 * 20_000);
    assertThat(spanUs(read("fps", i -> 25, 0))).isEqualTo(44 * 40_000);
  }

  @Test
  void aGivenRateLeavesTrueTimesAlone() throws IOException {
    assertThat(spanUs(read("time", i -> i * 0.1, 60))).isEqualTo(4_400_000);
  }

  @Test
  void aScriptsOwnSpeedIsNoFrameRate() throws IOException {
    assertThat(spanUs(read("fps", i -> 12 + i % 5, 0))).isEqualTo(WalkSample.timestampUs(44));
  }

  @Test
  void wholeSecondsGiveAnAverageRate() throws IOException {
    ReadResult read = read("timestamp", i -> "2024-05-01 10:00:0" + (i + 3) / 10, 0);

    assertThat(spanUs(read)).isEqualTo(4_400_000);
  }

  @Test
  void oneOutlierInTheTimesStartsNoSecondTake() throws IOException {
    for (double outlier : new double[] {9e9, 0}) {
      ReadResult read = read("time", i -> i == 20 ? outlier : 100 + i * 0.04, 0);

      assertThat(read.frames).hasSize(WalkSample.FRAMES).allMatch(frame -> frame.take().isEmpty());
    }
  }

  @Test
  void aColumnOfVideosGivesATakeForEach() throws IOException {
    ReadResult read = read("video", i -> i < 20 ? "clips/a.mp4" : "clips/b.mp4", 0);

    assertThat(read.frames.stream().map(Frame::take).distinct()).containsExactly("a", "b");
  }
}
