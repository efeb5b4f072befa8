package org.bonestream.system;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.testing.FolderContents;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.SampleFrames;
import org.bonestream.testing.Schemas;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConvertIT {
  @TempDir Path folder;

  private Map<String, String> outcomes() throws Exception {
    Map<String, String> outcomes = new TreeMap<>();
    for (JsonNode each :
        new ObjectMapper()
            .readTree(folder.resolve("in/out/report.json").toFile())
            .get("recordings")) {
      outcomes.put(
          Path.of(each.get("path").asText()).getFileName().toString(),
          each.get("outcome").asText());
    }
    return outcomes;
  }

  @Test
  void aDatasetWithBadFilesIsConvertedOnceAndAgainOnlyWhereItChanged() throws Exception {
    Path out = folder.resolve("in/out");
    SampleFrames.write(folder.resolve("in/a.jsonl"), SampleFrames.take("a", 0, 600));
    SampleFrames.write(folder.resolve("in/b.jsonl"), SampleFrames.take("b", 0, 20));
    Files.writeString(
        SampleFrames.write(folder.resolve("in/c.jsonl"), SampleFrames.take("c", 0, 20)),
        "{\"performer\": \n",
        APPEND);
    try (JavaProcess first =
        JavaProcess.finish(folder, "convert", "in", "missing.jsonl", "--out", out)) {
      assertThat(first.exitStatus()).isEqualTo(1);
      assertThat(first.errors()).contains("c.jsonl:21: broken JSON", "missing.jsonl");
      assertThat(first.output()).contains("3 takes from 640 frames");
    }
    assertThat(outcomes())
        .isEqualTo(
            Map.of(
                "a.jsonl",
                "converted",
                "b.jsonl",
                "converted",
                "c.jsonl",
                "partial",
                "missing.jsonl",
                "failed"));
    List<String> rejects = Files.readAllLines(out.resolve("rejects.jsonl"));
    assertThat(rejects).hasSize(2);
    assertThat(Schemas.violations("reject", rejects)).isEmpty();
    Map<String, String> before = FolderContents.contents(out);
    assertThat(before).hasSize(9);

    SampleFrames.write(folder.resolve("in/c.jsonl"), SampleFrames.take("c", 0, 20));
    Path lost =
        out.resolve(
            before.keySet().stream()
                .filter(name -> name.startsWith("b/"))
                .findFirst()
                .orElseThrow());
    Files.delete(lost);
    try (JavaProcess second =
        JavaProcess.finish(folder, "-Dbonestream.terminal=true", "convert", "in", "--out", out)) {
      assertThat(second.exitStatus()).as(second.errors()).isZero();
      assertThat(second.errors()).as("a progress bar").containsPattern("\rconvert +\\d+%");
    }
    assertThat(outcomes())
        .contains(
            Map.entry("a.jsonl", "skipped"),
            Map.entry("b.jsonl", "converted"),
            Map.entry("c.jsonl", "converted"));
    assertThat(FolderContents.contents(out)).isEqualTo(before);
    assertThat(out.resolve("rejects.jsonl")).doesNotExist();

    try (JavaProcess other =
        JavaProcess.finish(folder, "convert", "in", "--out", out, "--smoothing", "live")) {
      assertThat(other.exitStatus()).as(other.errors()).isZero();
      assertThat(other.errors()).doesNotContain("\r");
    }
    assertThat(FolderContents.contents(out))
        .as("the same takes, solved anew")
        .containsOnlyKeys(before.keySet())
        .doesNotContainValue(before.values().iterator().next());
  }

  @Test
  void aCalibrationForOtherCamerasIsRefusedWithBothSetsOfNames() throws Exception {
    SampleFrames.write(
        folder.resolve("in.jsonl"),
        SampleFrames.interleaved(
            List.of(
                SampleFrames.take("p", "left", "", 0, 9),
                SampleFrames.take("p", "right", "", 0, 9))));
    try (JavaProcess convert =
        JavaProcess.finish(
            folder,
            "convert",
            "in.jsonl",
            "--calibration",
            Path.of("samples/walk-turn/cameras.json").toAbsolutePath())) {
      assertThat(convert.exitStatus()).isEqualTo(2);
      assertThat(convert.errors()).contains("left", "right", "cam0", "cam2");
    }
    assertThat(FolderContents.contents(folder.resolve("out"))).isEmpty();
  }

  @Test
  void mistakesEndWithStatusTwoAndOneClearLine() throws Exception {
    Files.writeString(folder.resolve("job.yaml"), "kafka:\n  prot: 1\n");
    Path sample = Path.of("samples/boxing").toAbsolutePath();
    Map<String, List<Object>> mistakes =
        Map.of(
            "job.yaml: unknown key 'kafka.prot'", List.of("run", "job.yaml"),
            "job.yaml: is a file", List.of("convert", sample, "--out", "job.yaml"),
            "'fbx' is not a format", List.of("convert", sample, "--format", "fbx"),
            "--speed must be", List.of("replay", sample, "--speed", "0"),
            "Unknown option", List.of("convert", sample, "--fsp=3"));
    for (var mistake : mistakes.entrySet()) {
      try (JavaProcess command = JavaProcess.finish(folder, mistake.getValue().toArray())) {
        assertThat(command.exitStatus()).isEqualTo(2);
        assertThat(command.errors()).contains(mistake.getKey()).doesNotContain("Exception");
        assertThat(command.output()).isEmpty();
      }
    }
  }
}
