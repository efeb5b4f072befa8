package org.bonestream.take;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.bonestream.capture.Frame;
import org.bonestream.settings.SettingsBuilder;
import org.bonestream.testing.SampleFrames;
import org.bonestream.testing.SyntheticSources;
import org.junit.jupiter.api.Test;

class TakeCuttingTest {
  private static List<Frame> camera(String camera, String take, long startUs, int frames) {
    return SampleFrames.take("p", camera, take, startUs, frames);
  }

  @Test
  void anEndMessageEndsTheTakeAndTheNextFrameBeginsAnother() throws IOException {
    List<Frame> frames = SampleFrames.take("p", 0, 50);
    FakeSessionContext context = new FakeSessionContext().send(frames.subList(0, 30)).end();
    assertThat(context.session.isOver(context)).isTrue();
    assertThat(context.send(frames.subList(30, 50)).end().takeSizes()).containsExactly(30, 20);
  }

  @Test
  void aNewNameEndsATakeAlsoWhenFramesAreShuffledAcrossTheCut() throws IOException {
    List<Frame> frames = new ArrayList<>(camera("", "one", 0, 32));
    frames.addAll(camera("", "two", SampleFrames.us(32), 30));
    for (int seed = 0; seed < 10; seed++) {
      FakeSessionContext context =
          new FakeSessionContext().send(SampleFrames.shuffled(frames, 7, seed)).pass(1500);
      assertThat(context.takes)
          .singleElement()
          .extracting(FakeSessionContext.Take::name, FakeSessionContext.Take::reason)
          .containsExactly("one", EndReason.NEW_TAKE);
      assertThat(context.end().takeSizes()).containsExactly(32, 30);
    }
  }

  @Test
  void aLongJumpOfTheClockEndsATakeEitherWay() throws IOException {
    FakeSessionContext context =
        new FakeSessionContext()
            .send(SampleFrames.take("p", 100_000_000, 20))
            .send(SampleFrames.take("p", 0, 21));
    context.send(SampleFrames.take("p", 50_000_000, 22)).end();
    assertThat(context.takeSizes()).containsExactly(20, 21, 22);
    assertThat(context.takes)
        .extracting(FakeSessionContext.Take::reason)
        .containsExactly(EndReason.CLOCK_JUMP, EndReason.CLOCK_JUMP, EndReason.END);
    assertThat(context.rejects).isEmpty();
  }

  @Test
  void aClockThatStartsAgainAfterAShortTakeIsANewTakeButTheSameFramesAreNot() throws IOException {
    List<Frame> first = SampleFrames.take("p", 0, 90);
    List<Frame> other =
        first.stream()
            .map(frame -> frame.with(SampleFrames.boxer(40 + first.indexOf(frame))))
            .toList();
    FakeSessionContext context = new FakeSessionContext().send(first).send(other).end();
    assertThat(context.takeSizes()).containsExactly(90, 90);
    assertThat(context.poses).hasSize(180);
    FakeSessionContext repeated = new FakeSessionContext().send(first).send(first).end();
    assertThat(repeated.takes).hasSize(1);
    assertThat(repeated.poses).hasSize(90);
  }

  @Test
  void silenceEndsATakeAndIsCountedAfreshAfterARestore() throws IOException {
    FakeSessionContext context =
        new FakeSessionContext().send(SampleFrames.take("p", 0, 20)).pass(29_000);
    context.restore();
    context.session.restartClock(context.nowMs());
    assertThat(context.pass(29_000).takes).isEmpty();
    assertThat(context.pass(1100).takes)
        .extracting(FakeSessionContext.Take::reason)
        .containsExactly(EndReason.SILENCE);
    assertThat(context.session.isOver(context)).isTrue();
  }

  @Test
  void camerasThatAreSentOneAfterAnotherMakeOneTake() throws IOException {
    FakeSessionContext context = new FakeSessionContext();
    for (String name : List.of("a", "b", "c")) {
      context.send(camera(name, "", 0, 400)).send(Frame.end("p", name)).pass(3000);
    }
    assertThat(context.takes).isEmpty();
    assertThat(context.pass(2100).takeSizes()).containsExactly(1200);
    assertThat(context.takes.get(0).reason()).isEqualTo(EndReason.END);
  }

  @Test
  void aCameraThatIsTakesAheadOfAnotherStillSharesEachWithIt() throws IOException {
    FakeSessionContext context = new FakeSessionContext();
    for (String name : List.of("a", "b")) {
      context
          .send(camera(name, "one", 0, 20))
          .send(camera(name, "two", 0, 30))
          .send(Frame.end("p", name));
    }
    assertThat(context.pass(5100).takeSizes()).containsExactly(40, 60);
  }

  @Test
  void aCameraThatWasAwayForLongJoinsTheTakeAgain() throws IOException {
    List<Frame> away = camera("b", "", 0, 500);
    FakeSessionContext context =
        new FakeSessionContext()
            .send(away.subList(0, 10))
            .send(camera("a", "", 0, 500))
            .send(away.subList(490, 500));
    assertThat(context.end().takeSizes()).containsExactly(520);
  }

  @Test
  void aCameraPastTheLimitIsRejectedAndTheOthersGoOn() throws IOException {
    FakeSessionContext context =
        new FakeSessionContext(new SettingsBuilder().set("takes.max_cameras", "2").build());
    context
        .send(
            SampleFrames.interleaved(
                List.of(camera("a", "", 0, 9), camera("b", "", 0, 9), camera("c", "", 0, 9))))
        .end();
    assertThat(context.takeSizes()).containsExactly(18);
    assertThat(context.rejects)
        .hasSize(9)
        .allMatch(reject -> reject.cause().contains("takes.max_cameras"));
  }

  @Test
  void aSensorCalibrationOutlivesTakesButNotItsPerformer() throws IOException {
    FakeSessionContext context =
        new FakeSessionContext().send(SyntheticSources.rawSensors("p", 0, 5));
    assertThat(context.rejects).hasSize(5).allMatch(reject -> reject.cause().contains("calibrat"));
    context
        .send(SyntheticSources.sensorCalibration("p"))
        .send(SyntheticSources.rawSensors("p", 5_000_000, 30))
        .end()
        .pass(600_000);
    context.restore();
    assertThat(context.send(SyntheticSources.rawSensors("p", 0, 40)).end().takeSizes())
        .containsExactly(30, 40);
    assertThat(context.poses).hasSize(70);
    assertThat(context.session.isOver(context)).isFalse();
    assertThat(context.pass(3_600_000).session.isOver(context)).isTrue();
  }

  @Test
  void anyStreamEndsWithEachFrameInOneTakeOrOneReject() throws IOException {
    for (int seed = 0; seed < 30; seed++) {
      Random random = new Random(seed);
      FakeSessionContext context =
          new FakeSessionContext(new SettingsBuilder().set("takes.max_cameras", "3").build());
      long us = 0;
      int sent = 0;
      for (int i = 0; i < 150; i++) {
        String camera = List.of("", "a", "a", "a", "b", "b", "c").get(random.nextInt(7));
        us += random.nextInt(20) == 0 ? random.nextLong(-30_000_000, 30_000_000) : 11_000;
        if (random.nextInt(30) == 0) {
          context.send(Frame.end("p", camera));
        } else {
          String take = random.nextInt(10) == 0 ? "t" + random.nextInt(3) : "";
          context.send(
              new Frame(
                  "p",
                  camera,
                  take,
                  random.nextInt(15) == 0 ? random.nextLong() / 4 : us,
                  SampleFrames.boxer(i)));
          sent++;
        }
        context.pass(random.nextInt(25) == 0 ? random.nextInt(40_000) : 10);
      }
      context.pass(100_000);
      assertThat(context.session.isOver(context)).isTrue();
      assertThat(context.takeSizes().stream().mapToInt(size -> size).sum() + context.rejects.size())
          .isEqualTo(sent);
    }
  }

  /** Archives of earlier releases have these names, and the same frames must find them again. */
  @Test
  void namesComeFromTheFirstFrameAndNeverChange() {
    Frame first = SampleFrames.sample("boxing/cam0.jsonl").get(0);
    assertThat(TakeNames.of("", first)).isEqualTo("take-0s-97dddb");
    assertThat(TakeNames.of("scene 1", first)).isEqualTo("scene 1");
    assertThat(TakeNames.of("", SampleFrames.take("p", 1_700_000_000_000_000L, 1).get(0)))
        .startsWith("take-20231114-221320-");
  }
}
