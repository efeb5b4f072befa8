package org.bonestream.fusion;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongFunction;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PeopleMatcherTest {
  private static final Actor BYSTANDER = new Actor(1.2, 1.6, 0.1, 1);
  private static final int FRAMES = 90;

  private final Stage stage = new Stage(4);
  private final List<Frame> frames = new ArrayList<>();
  private final IdentityHashMap<Frame.Data, Actor> truth = new IdentityHashMap<>();
  private final List<String> notes = new ArrayList<>();

  /** {@code track} names the track at each time, or gives null where the person is hidden. */
  private void film(int camera, Actor actor, LongFunction<String> track) {
    for (Observation seen : stage.film(stage.camera(camera), actor, 30, 0, FRAMES / 30.0)) {
      Layout layout = Layout.COCO17;
      float[] image = new float[4 * layout.count()];
      for (int i = 0; i < layout.count(); i++) {
        System.arraycopy(seen.pixels(), 2 * layout.landmark(i), image, 4 * i, 2);
        image[4 * i + 2] = Float.NaN;
        image[4 * i + 3] = 0.9f;
      }
      Frame.Data data = new Frame.Landmarks(layout, Frame.ABSENT, image, 1280, 720);
      String name = track.apply(seen.timestampUs());
      if (name != null) {
        truth.put(data, actor);
        frames.add(new Frame(name, seen.camera(), "", seen.timestampUs(), data));
      }
    }
  }

  private Map<String, List<Actor>> match(boolean calibrated) {
    frames.sort(Comparator.comparingLong(Frame::timestampUs));
    Map<String, List<Actor>> found = new TreeMap<>();
    PeopleMatcher.match(
        frames,
        "p",
        CaptureSettings.DEFAULTS,
        FusionSettings.DEFAULTS,
        calibrated ? stage.calibration() : null,
        frame ->
            found
                .computeIfAbsent(frame.performer(), name -> new ArrayList<>())
                .add(truth.get(frame.data())),
        notes::add);
    return found;
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aBystanderIsLeftOutEvenWhereTheyLookLarger(boolean calibrated) {
    for (int camera = 0; camera < 4; camera++) {
      film(camera, Actor.PERFORMER, time -> "b");
    }
    film(0, BYSTANDER, time -> "a");
    film(1, BYSTANDER, time -> "a");
    Map<String, List<Actor>> found = match(calibrated);
    assertThat(found).containsOnlyKeys("p");
    assertThat(found.get("p")).hasSize(4 * FRAMES).containsOnly(Actor.PERFORMER);
    assertThat(notes).singleElement().asString().contains("cam00=90", "cam01=90");
  }

  @Test
  void aCameraThatSeesOnlyABystanderAddsNothing() {
    for (int camera = 0; camera < 3; camera++) {
      film(camera, Actor.PERFORMER, time -> "a");
    }
    film(3, BYSTANDER, time -> "a");
    assertThat(match(true).get("p")).hasSize(3 * FRAMES).containsOnly(Actor.PERFORMER);
  }

  @Test
  void tracksMayBreakAndChangePlaces() {
    film(0, Actor.PERFORMER, time -> time < 1_000_000 ? "a" : "b");
    film(0, BYSTANDER, time -> time < 1_000_000 ? "b" : "a");
    film(1, Actor.PERFORMER, time -> "track" + time / 700_000);
    film(2, Actor.PERFORMER, time -> time / 1_000_000 == 1 ? null : "a");
    film(2, BYSTANDER, time -> time / 1_000_000 == 1 ? "a" : null);
    film(3, Actor.PERFORMER, time -> "a");
    assertThat(match(true).get("p"))
        .hasSizeGreaterThan(3 * FRAMES + 30)
        .containsOnly(Actor.PERFORMER);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void twoPerformersGetATakeEach(boolean calibrated) {
    List<Actor> actors = List.of(new Actor(-0.9, 0.3, 1, 0), new Actor(0.9, -0.3, 1, 2));
    for (int camera = 0; camera < 4; camera++) {
      int first = camera % 2;
      film(camera, actors.get(first), time -> "a");
      film(camera, actors.get(1 - first), time -> "b");
    }
    Map<String, List<Actor>> found = match(calibrated);
    assertThat(found).containsOnlyKeys("p", "p-2");
    for (List<Actor> own : found.values()) {
      assertThat(own).hasSize(4 * FRAMES).containsOnly(own.get(0));
    }
  }

  @Test
  void aPerformerWhoLeavesAndComesBackIsStillOne() {
    for (int camera = 0; camera < 4; camera++) {
      film(
          camera,
          Actor.PERFORMER,
          time -> time / 1_000_000 == 1 ? null : "track" + time / 1_000_000);
    }
    Map<String, List<Actor>> found = match(true);
    assertThat(found).containsOnlyKeys("p");
    assertThat(found.get("p")).hasSize(4 * 60);
  }
}
