package org.bonestream.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.OutputEvent.TakePublished;
import org.bonestream.job.event.PassedOnEvent.Rejected;

/** Checks what a simulation left against the takes that were performed. */
record SimulationOracle(SimulatedLog log, Map<String, byte[]> files, List<OutputEvent> delivered) {
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * With {@code once}, the job never went back behind a completed checkpoint, so no message is
   * repeated.
   */
  void check(boolean once) throws IOException {
    Map<String, byte[]> unexplained = new TreeMap<>(files);
    List<String> archived = new ArrayList<>();
    for (String path : files.keySet()) {
      if (path.startsWith("/.takes/")) {
        assertThat(new String(files.get(path), UTF_8)).as(path).endsWith("]}}");
        JsonNode manifest = JSON.readTree(unexplained.remove(path));
        archived.add(manifest.path("identity").asText());
        checkFiles(manifest, unexplained);
      }
    }
    List<String> performed =
        log.performances.stream().map(SimulatedLog.Performance::identity).toList();
    // An identity is a hash of all of a take's frames.
    assertThat(archived)
        .as("every frame is in exactly one take")
        .containsExactlyInAnyOrderElementsOf(performed);
    assertThat(unexplained.keySet()).as("staged, partial or doubled files").isEmpty();

    List<String> announced = new ArrayList<>();
    List<String> rejected = new ArrayList<>();
    for (OutputEvent event : delivered) {
      if (event instanceof TakePublished take) {
        announced.add(take.published().identity());
      } else if (event instanceof Rejected reject) {
        rejected.add(reject.reject().source());
      }
    }
    assertThat(announced).as("every take has a record").containsAll(performed);
    assertThat(new HashSet<>(rejected))
        .as("every other frame is in a reject")
        .isEqualTo(log.wildFrames);
    if (once) {
      assertThat(rejected).doesNotHaveDuplicates();
    }
  }

  private void checkFiles(JsonNode manifest, Map<String, byte[]> unexplained) {
    SimulatedLog.Performance take =
        log.performances.stream()
            .filter(each -> each.identity().equals(manifest.path("identity").asText()))
            .findFirst()
            .orElseThrow(() -> new AssertionError("nobody performed " + manifest));
    assertThat(manifest.at("/solved/frames/used").asInt())
        .as("%s", manifest)
        .isEqualTo(take.frames());
    String stem = "/" + take.performer() + "/" + manifest.path("take").asText();
    manifest
        .at("/solved/files")
        .forEach(file -> assertThat(files).containsKey("/" + file.asText()));
    String poses =
        new String(Objects.requireNonNull(unexplained.remove(stem + ".jsonl"), stem), UTF_8);
    assertThat(poses).as(stem).endsWith("}\n").hasLineCount(take.poses());
    byte[] bvh = unexplained.remove(stem + ".bvh");
    if (bvh != null) {
      String text = new String(bvh, UTF_8);
      assertThat(text).as(stem).contains("Frame Time").endsWith("\n");
      assertThat(text.substring(text.indexOf("Frame Time")))
          .as(stem)
          .hasLineCount(1 + take.poses());
    }
  }
}
