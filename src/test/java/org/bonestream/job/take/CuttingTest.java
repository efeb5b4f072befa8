package org.bonestream.job.take;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.bonestream.capture.Frame;
import org.bonestream.settings.SettingsBuilder;
import org.bonestream.testing.Footage;
import org.bonestream.testing.Sources;
import org.junit.jupiter.api.Test;

class CuttingTest {
  private static List<Frame> camera(String camera, String take, long startUs, int frames) {
    return Footage.take("p", camera, take, startUs, frames);
  }

  @Test
  void anEndMessageEndsTheTakeAndTheNextFrameBeginsAnother() throws IOException {
    List<Frame> frames = Footage.take("p", 0, 50);
    Studio studio = new Studio().send(frames.subList(0, 30)).end();
    assertThat(studio.session.isOver(studio)).isTrue();
    assertThat(studio.send(frames.subList(30, 50)).end().takeSizes()).containsExactly(30, 20);
  }

  @Test
  void aNewNameEndsATakeAlsoWhenFramesAreShuffledAcrossTheCut() throws IOException {
    List<Frame> frames = new ArrayList<>(camera("", "one", 0, 32));
    frames.addAll(camera("", "two", Footage.us(32), 30));
    for (int seed = 0; seed < 10; seed++) {
      Studio studio = new Studio().send(Footage.shuffled(frames, 7, seed)).pass(1500);
      assertThat(studio.takes)
          .singleElement()
          .extracting(Studio.Take::name, Studio.Take::reason)
          .containsExactly("one", Ending.NEW_TAKE);
      assertThat(studio.end().takeSizes()).containsExactly(32, 30);
    }
  }

  @Test
  void aLongJumpOfTheClockEndsATakeEitherWay() throws IOException {
    Studio studio =
        new Studio().send(Footage.take("p", 100_000_000, 20)).send(Footage.take("p", 0, 21));
    studio.send(Footage.take("p", 50_000_000, 22)).end();
    assertThat(studio.takeSizes()).containsExactly(20, 21, 22);
    assertThat(studio.takes)
        .extracting(Studio.Take::reason)
        .containsExactly(Ending.CLOCK_JUMP, Ending.CLOCK_JUMP, Ending.END);
    assertThat(studio.rejects).isEmpty();
  }

  @Test
  void aClockThatStartsAgainAfterAShortTakeIsANewTakeButTheSameFramesAreNot() throws IOException {
    List<Frame> first = Footage.take("p", 0, 90);
    List<Frame> other =
        first.stream().map(frame -> frame.with(Footage.boxer(40 + first.indexOf(frame)))).toList();
    Studio studio = new Studio().send(first).send(other).end();
    assertThat(studio.takeSizes()).containsExactly(90, 90);
    assertThat(studio.poses).hasSize(180);
    Studio repeated = new Studio().send(first).send(first).end();
    assertThat(repeated.takes).hasSize(1);
    assertThat(repeated.poses).hasSize(90);
  }

  @Test
  void silenceEndsATakeAndIsCountedAfreshAfterARestore() throws IOException {
    Studio studio = new Studio().send(Footage.take("p", 0, 20)).pass(29_000);
    studio.restore();
    studio.session.restartClock(studio.nowMs());
    assertThat(studio.pass(29_000).takes).isEmpty();
    assertThat(studio.pass(1100).takes)
        .extracting(Studio.Take::reason)
        .containsExactly(Ending.SILENCE);
    assertThat(studio.session.isOver(studio)).isTrue();
  }

  @Test
  void camerasThatAreSentOneAfterAnotherMakeOneTake() throws IOException {
    Studio studio = new Studio();
    for (String name : List.of("a", "b", "c")) {
      studio.send(camera(name, "", 0, 400)).send(Frame.end("p", name)).pass(3000);
    }
    assertThat(studio.takes).isEmpty();
    assertThat(studio.pass(2100).takeSizes()).containsExactly(1200);
    assertThat(studio.takes.get(0).reason()).isEqualTo(Ending.END);
  }

  @Test
  void aCameraThatIsTakesAheadOfAnotherStillSharesEachWithIt() throws IOException {
    Studio studio = new Studio();
    for (String name : List.of("a", "b")) {
      studio
          .send(camera(name, "one", 0, 20))
          .send(camera(name, "two", 0, 30))
          .send(Frame.end("p", name));
    }
    assertThat(studio.pass(5100).takeSizes()).containsExactly(40, 60);
  }

  @Test
  void aCameraThatWasAwayForLongJoinsTheTakeAgain() throws IOException {
    List<Frame> away = camera("b", "", 0, 500);
    Studio studio =
        new Studio()
            .send(away.subList(0, 10))
            .send(camera("a", "", 0, 500))
            .send(away.subList(490, 500));
    assertThat(studio.end().takeSizes()).containsExactly(520);
  }

  @Test
  void aCameraPastTheLimitIsRejectedAndTheOthersGoOn() throws IOException {
    Studio studio = new Studio(new SettingsBuilder().set("takes.max_cameras", "2").build());
    studio
        .send(
            Footage.interleaved(
                List.of(camera("a", "", 0, 9), camera("b", "", 0, 9), camera("c", "", 0, 9))))
        .end();
    assertThat(studio.takeSizes()).containsExactly(18);
    assertThat(studio.rejects)
        .hasSize(9)
        .allMatch(reject -> reject.cause().contains("takes.max_cameras"));
  }

  @Test
  void aSensorCalibrationOutlivesTakesButNotItsPerformer() throws IOException {
    Studio studio = new Studio().send(Sources.rawSensors("p", 0, 5));
    assertThat(studio.rejects).hasSize(5).allMatch(reject -> reject.cause().contains("calibrat"));
    studio
        .send(Sources.sensorCalibration("p"))
        .send(Sources.rawSensors("p", 5_000_000, 30))
        .end()
        .pass(600_000);
    studio.restore();
    assertThat(studio.send(Sources.rawSensors("p", 0, 40)).end().takeSizes())
        .containsExactly(30, 40);
    assertThat(studio.poses).hasSize(70);
    assertThat(studio.session.isOver(studio)).isFalse();
    assertThat(studio.pass(3_600_000).session.isOver(studio)).isTrue();
  }

  @Test
  void anyStreamEndsWithEachFrameInOneTakeOrOneReject() throws IOException {
    for (int seed = 0; seed < 30; seed++) {
      Random random = new Random(seed);
      Studio studio = new Studio(new SettingsBuilder().set("takes.max_cameras", "3").build());
      long us = 0;
      int sent = 0;
      for (int i = 0; i < 150; i++) {
        String camera = List.of("", "a", "a", "a", "b", "b", "c").get(random.nextInt(7));
        us += random.nextInt(20) == 0 ? random.nextLong(-30_000_000, 30_000_000) : 11_000;
        if (random.nextInt(30) == 0) {
          studio.send(Frame.end("p", camera));
        } else {
          String take = random.nextInt(10) == 0 ? "t" + random.nextInt(3) : "";
          studio.send(
              new Frame(
                  "p",
                  camera,
                  take,
                  random.nextInt(15) == 0 ? random.nextLong() / 4 : us,
                  Footage.boxer(i)));
          sent++;
        }
        studio.pass(random.nextInt(25) == 0 ? random.nextInt(40_000) : 10);
      }
      studio.pass(100_000);
      assertThat(studio.session.isOver(studio)).isTrue();
      assertThat(studio.takeSizes().stream().mapToInt(size -> size).sum() + studio.rejects.size())
          .isEqualTo(sent);
    }
  }

  /** Archives of earlier releases have these names, and the same frames must find them again. */
  @Test
  void namesComeFromTheFirstFrameAndNeverChange() {
    Frame first = Footage.sample("boxing/cam0.jsonl").get(0);
    assertThat(TakeNames.of("", first)).isEqualTo("take-0s-97dddb");
    assertThat(TakeNames.of("scene 1", first)).isEqualTo("scene 1");
    assertThat(TakeNames.of("", Footage.take("p", 1_700_000_000_000_000L, 1).get(0)))
        .startsWith("take-20231114-221320-");
  }
}
