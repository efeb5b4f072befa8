package org.bonestream.solve;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.testing.InProcessConverter;
import org.bonestream.testing.ReferenceData;
import org.bonestream.testing.Scores;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Scores the finished animation from three cameras against the benchmark's truth. The limits are
 * just above the figures in docs/studio.md. {@link SimulatedStudioAccuracyTest} needs no reference
 * data.
 */
@Tag(ReferenceData.TAG)
class StudioAccuracyIT {
  @TempDir Path out;

  @ParameterizedTest
  @CsvSource({
    "true, offline, 13.4, 5, 1.9, 86, 0, 2.2",
    "true, live, 14.7, 6, 2.7, 88, 7, 2.3",
    "false, offline, 13.4, 5, 1.9, 86, 0, 2.6"
  })
  void benchmarkScoresStayWithinTheirLimits(
      boolean calibrated,
      String smoothing,
      double rotation,
      double direction,
      double jitter,
      double peak,
      double flips,
      double root)
      throws Exception {
    for (String clip : List.of("boxing", "dance-spin", "walk-turn")) {
      Path folder = ReferenceData.path("benchmark/" + clip);
      List<Object> arguments =
          new ArrayList<>(
              List.of(folder, "--out", out, "--format", "bvh", "--smoothing", smoothing));
      if (calibrated) {
        arguments.add("--calibration=" + folder.resolve("cameras.json"));
      }
      InProcessConverter.convert(arguments.toArray());
    }
    JsonNode mean = Scores.of("benchmark", out, "bvh").get("mean");
    assertThat(mean.get("rotation").asDouble()).as("%s", mean).isLessThanOrEqualTo(rotation);
    assertThat(mean.get("direction").asDouble()).as("%s", mean).isLessThanOrEqualTo(direction);
    assertThat(mean.get("jitter").asDouble()).as("%s", mean).isLessThanOrEqualTo(jitter);
    assertThat(mean.get("peak").asDouble()).as("%s", mean).isGreaterThanOrEqualTo(peak);
    assertThat(mean.get("flips").asDouble()).as("%s", mean).isLessThanOrEqualTo(flips);
    assertThat(mean.get("root").asDouble()).as("%s", mean).isLessThanOrEqualTo(root);
    assertThat(mean.get("covered").asDouble()).isEqualTo(100);
  }
}
