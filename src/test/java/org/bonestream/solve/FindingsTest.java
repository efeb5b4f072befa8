package org.bonestream.solve;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.testing.InProcessConverter;
import org.bonestream.testing.SampleFrames;
import org.bonestream.testing.SyntheticSources;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A take's record says the same whichever smoothing made its files. */
class FindingsTest {
  static Stream<List<Frame>> takes() {
    List<Frame> cameras =
        new ArrayList<>(SampleFrames.sample("walk-turn/cam0.jsonl").subList(0, 60));
    cameras.addAll(SampleFrames.sample("walk-turn/cam1.jsonl").subList(0, 60));
    List<Frame> sensors = new ArrayList<>(SyntheticSources.sensorCalibration("p"));
    sensors.addAll(SyntheticSources.rawSensors("p", 3_000_000, 60));
    return Stream.of(cameras, SyntheticSources.keypoints2d("p", 30), sensors);
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("takes")
  void areThoseOfTheOfflineSolve(List<Frame> frames) {
    InProcessConverter.Take offline =
        InProcessConverter.solve(frames, InProcessConverter.settings());
    assertThat(offline.findings().quality()).isNotEmpty();
    for (String smoothing : List.of("live", "off")) {
      InProcessConverter.Take take =
          InProcessConverter.solve(frames, InProcessConverter.settings("--smoothing", smoothing));
      assertThat(take.findings()).usingRecursiveComparison().isEqualTo(offline.findings());
      assertThat(take.poses().get(20).rotations())
          .isNotEqualTo(offline.poses().get(20).rotations());
    }
  }
}
