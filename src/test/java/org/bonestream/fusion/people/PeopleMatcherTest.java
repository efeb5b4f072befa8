package org.bonestream.fusion.people;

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
import org.bonestream.capture.Observation;
import org.bonestream.fusion.FusionSettings;
import org.bonestream.fusion.SimulatedPerformer;
import org.bonestream.fusion.SimulatedStudio;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PeopleMatcherTest {
  private static final SimulatedPerformer BYSTANDER = new SimulatedPerformer(1.2, 1.6, 0.1, 1);
  private static final int FRAMES = 90;

  private final SimulatedStudio studio = new SimulatedStudio(4);
  private final List<Frame> frames = new ArrayList<>();
  private final IdentityHashMap<Frame.Data, SimulatedPerformer> truth = new IdentityHashMap<>();
  private final List<String> notes = new ArrayList<>();

  /** {@code track} names the track at each time, or gives null where the person is hidden. */
  private void addTrack(int camera, SimulatedPerformer performer, LongFunction<String> track) {
    for (Observation observation :
        studio.capture(studio.camera(camera), performer, 30, 0, FRAMES / 30.0)) {

      String name = track.apply(observation.timestampUs());
      if (name != null) {
        Frame frame = SimulatedStudio.asCocoFrame(name, observation);
        truth.put(frame.data(), performer);
        frames.add(frame);
      }
    }
  }

  private Map<String, List<SimulatedPerformer>> match(boolean calibrated) {
    frames.sort(Comparator.comparingLong(Frame::timestampUs));
    Map<String, List<SimulatedPerformer>> found = new TreeMap<>();
    PeopleMatcher.match(
        frames,
        "p",
        CaptureSettings.DEFAULTS,
        FusionSettings.DEFAULTS,
        calibrated ? studio.calibration() : null,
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
      addTrack(camera, SimulatedPerformer.DEFAULT, time -> "b");
    }
    addTrack(0, BYSTANDER, time -> "a");
    addTrack(1, BYSTANDER, time -> "a");
    Map<String, List<SimulatedPerformer>> found = match(calibrated);
    assertThat(found).containsOnlyKeys("p");
    assertThat(found.get("p")).hasSize(4 * FRAMES).containsOnly(SimulatedPerformer.DEFAULT);
    assertThat(notes).singleElement().asString().contains("cam00=90", "cam01=90");
  }

  @Test
  void aCameraThatSeesOnlyABystanderAddsNothing() {
    for (int camera = 0; camera < 3; camera++) {
      addTrack(camera, SimulatedPerformer.DEFAULT, time -> "a");
    }
    addTrack(3, BYSTANDER, time -> "a");
    assertThat(match(true).get("p")).hasSize(3 * FRAMES).containsOnly(SimulatedPerformer.DEFAULT);
  }

  @Test
  void tracksMayBreakAndSwapIdentities() {
    addTrack(0, SimulatedPerformer.DEFAULT, time -> time < 1_000_000 ? "a" : "b");
    addTrack(0, BYSTANDER, time -> time < 1_000_000 ? "b" : "a");
    addTrack(1, SimulatedPerformer.DEFAULT, time -> "track" + time / 700_000);
    addTrack(2, SimulatedPerformer.DEFAULT, time -> time / 1_000_000 == 1 ? null : "a");
    addTrack(2, BYSTANDER, time -> time / 1_000_000 == 1 ? "a" : null);
    addTrack(3, SimulatedPerformer.DEFAULT, time -> "a");
    assertThat(match(true).get("p"))
        .hasSizeGreaterThan(3 * FRAMES + 30)
        .containsOnly(SimulatedPerformer.DEFAULT);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void twoPerformersGetATakeEach(boolean calibrated) {
    List<SimulatedPerformer> actors =
        List.of(new SimulatedPerformer(-0.9, 0.3, 1, 0), new SimulatedPerformer(0.9, -0.3, 1, 2));
    for (int camera = 0; camera < 4; camera++) {
      int first = camera % 2;
      addTrack(camera, actors.get(first), time -> "a");
      addTrack(camera, actors.get(1 - first), time -> "b");
    }
    Map<String, List<SimulatedPerformer>> found = match(calibrated);
    assertThat(found).containsOnlyKeys("p", "p-2");
    for (List<SimulatedPerformer> ofOneTake : found.values()) {
      assertThat(ofOneTake).hasSize(4 * FRAMES).containsOnly(ofOneTake.get(0));
    }
  }

  @Test
  void aPerformerWhoLeavesAndComesBackIsStillOne() {
    for (int camera = 0; camera < 4; camera++) {
      addTrack(
          camera,
          SimulatedPerformer.DEFAULT,
          time -> time / 1_000_000 == 1 ? null : "track" + time / 1_000_000);
    }
    Map<String, List<SimulatedPerformer>> found = match(true);
    assertThat(found).containsOnlyKeys("p");
    assertThat(found.get("p")).hasSize(4 * 60);
  }
}
