package org.bonestream.take;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.take.SessionContext.Timing;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FrameOrderingTest {
  private static final List<Frame> FRAMES = SampleFrames.take("p", 0, 120);
  private static final List<Long> TIMES = FRAMES.stream().map(Frame::timestampUs).toList();

  private static Frame at(long us) {
    return new Frame("p", "", "", us, SampleFrames.boxer(7));
  }

  @Test
  void aFrameOneStepAfterTheLastGoesOnAtOnce() throws IOException {
    FakeSessionContext context = new FakeSessionContext().sendPaced(FRAMES.subList(0, 20));
    for (int i = 20; i < 40; i++) {
      assertThat(context.send(FRAMES.get(i)).poseTimes()).isEqualTo(TIMES.subList(0, i + 1));
    }
  }

  @Test
  void theNextTakeOfAnOrderlyCameraWaitsForNothingButThatOfAnotherDoes() throws IOException {
    FakeSessionContext orderly = new FakeSessionContext().sendPaced(FRAMES.subList(0, 70)).end();
    for (int i = 70; i < 75; i++) {
      assertThat(orderly.send(FRAMES.get(i)).poses).hasSize(i + 1);
    }
    FakeSessionContext shuffling =
        new FakeSessionContext()
            .sendPaced(SampleFrames.shuffled(FRAMES.subList(0, 70), 4, 1))
            .end();
    assertThat(shuffling.send(FRAMES.get(71), FRAMES.get(70)).end().poses).hasSize(72);
  }

  @Test
  void camerasSentAtFullSpeedHaveNoLateFrames() throws IOException {
    List<List<Frame>> cameras =
        Stream.of("cam0", "cam1", "cam2")
            .map(name -> SampleFrames.sample("walk-turn/" + name + ".jsonl"))
            .toList();
    FakeSessionContext context =
        new FakeSessionContext().send(SampleFrames.interleaved(cameras)).end();
    assertThat(context.takes.get(0).timings()).containsOnly(Timing.IN_TIME);
    assertThat(context.poses).hasSameSizeAs(cameras.get(0));
  }

  @Test
  void aSingleFrameGetsItsPose() throws IOException {
    assertThat(new FakeSessionContext().send(FRAMES.get(0)).pass(700).poseTimes())
        .containsExactly(0L);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void shuffledFramesGiveThePosesOfOrderedOnes(int seed) throws IOException {
    FakeSessionContext ordered = new FakeSessionContext().send(FRAMES).end();
    assertThat(ordered.poseTimes()).isEqualTo(TIMES);
    assertThat(new FakeSessionContext().send(SampleFrames.shuffled(FRAMES, 16, seed)).end().poses)
        .isEqualTo(ordered.poses);
    assertThat(
            new FakeSessionContext().sendPaced(SampleFrames.shuffled(FRAMES, 6, seed)).end().poses)
        .isEqualTo(ordered.poses);
  }

  @Test
  void aGapWaitsForABoundedTimeAndItsFrameStillReachesTheArchive() throws IOException {
    FakeSessionContext context =
        new FakeSessionContext().sendPaced(FRAMES.subList(0, 20)).send(FRAMES.subList(21, 23));
    assertThat(context.pass(250).poses).hasSize(20);
    assertThat(context.pass(60).poses).hasSize(22);
    context.send(FRAMES.get(20), FRAMES.get(22)).end();
    assertThat(context.poses).hasSize(22);
    assertThat(context.takes.get(0).timings()).endsWith(Timing.LATE, Timing.DUPLICATE);
  }

  @Test
  void aCameraThatOnlyDropsFramesIsSoonNoLongerWaitedFor() throws IOException {
    List<Frame> dropping = new ArrayList<>(SampleFrames.take("p", 0, 200));
    dropping.removeIf(frame -> Math.round(frame.timestampUs() * 30e-6) % 15 == 14);
    FakeSessionContext context = new FakeSessionContext().sendPaced(dropping);
    assertThat(context.send(at(SampleFrames.us(201))).pass(25).poses).hasSize(dropping.size() + 1);
  }

  @ParameterizedTest
  @ValueSource(longs = {4_000_000_000_000_000_000L, -4_000_000_000_000_000_000L, 60_000_000})
  void aWildTimestampIsRejectedWhereverItComes(long wildUs) throws IOException {
    for (int place : List.of(0, 1, 50, 120)) {
      List<Frame> frames = new ArrayList<>(FRAMES);
      frames.add(place, at(wildUs));
      FakeSessionContext context = new FakeSessionContext().sendPaced(frames);
      assertThat(context.poseTimes()).isEqualTo(TIMES);
      assertThat(context.end().takeSizes()).containsExactly(120);
      assertThat(context.rejects)
          .singleElement()
          .satisfies(reject -> assertThat(reject.cause()).contains("timestamp_us"));
    }
  }

  @Test
  void aFrameAFewSecondsAheadDoesNotStallThoseBeforeIt() throws IOException {
    FakeSessionContext context =
        new FakeSessionContext().sendPaced(FRAMES.subList(0, 30)).send(at(8_000_000)).pass(1000);
    assertThat(context.send(FRAMES.subList(30, 120)).poseTimes()).isEqualTo(TIMES);
  }

  @Test
  void stateThatIsSavedAtEveryFrameGivesTheSamePoses() throws IOException {
    List<Frame> frames = new ArrayList<>(SampleFrames.shuffled(FRAMES, 5, 9));
    frames.add(40, at(99_000_000));
    FakeSessionContext restored = new FakeSessionContext();
    for (Frame frame : frames) {
      restored.sendPaced(List.of(frame)).restore();
    }
    FakeSessionContext straight = new FakeSessionContext().sendPaced(frames).end();
    assertThat(restored.end().poses).hasSize(120).isEqualTo(straight.poses);
    assertThat(restored.rejects).hasSize(1).isEqualTo(straight.rejects);
  }
}
