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
import org.bonestream.testing.Folder;
import org.bonestream.testing.Footage;
import org.bonestream.testing.Product;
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
    Footage.write(folder.resolve("in/a.jsonl"), Footage.take("a", 0, 600));
    Footage.write(folder.resolve("in/b.jsonl"), Footage.take("b", 0, 20));
    Files.writeString(
        Footage.write(folder.resolve("in/c.jsonl"), Footage.take("c", 0, 20)),
        "{\"performer\": \n",
        APPEND);
    try (Product first = Product.finish(folder, "convert", "in", "missing.jsonl", "--out", out)) {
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
    assertThat(Schemas.faults("reject", rejects)).isEmpty();
    Map<String, String> before = Folder.contents(out);
    assertThat(before).hasSize(9);

    Footage.write(folder.resolve("in/c.jsonl"), Footage.take("c", 0, 20));
    Path lost =
        out.resolve(
            before.keySet().stream()
                .filter(name -> name.startsWith("b/"))
                .findFirst()
                .orElseThrow());
    Files.delete(lost);
    try (Product second =
        Product.finish(folder, "-Dbonestream.terminal=true", "convert", "in", "--out", out)) {
      assertThat(second.exitStatus()).as(second.errors()).isZero();
      assertThat(second.errors()).as("a progress bar").containsPattern("\rconvert +\\d+%");
    }
    assertThat(outcomes())
        .contains(
            Map.entry("a.jsonl", "skipped"),
            Map.entry("b.jsonl", "converted"),
            Map.entry("c.jsonl", "converted"));
    assertThat(Folder.contents(out)).isEqualTo(before);
    assertThat(out.resolve("rejects.jsonl")).doesNotExist();

    try (Product other =
        Product.finish(folder, "convert", "in", "--out", out, "--smoothing", "live")) {
      assertThat(other.exitStatus()).as(other.errors()).isZero();
      assertThat(other.errors()).doesNotContain("\r");
    }
    assertThat(Folder.contents(out))
        .as("the same takes, solved anew")
        .containsOnlyKeys(before.keySet())
        .doesNotContainValue(before.values().iterator().next());
  }

  @Test
  void aCalibrationForOtherCamerasIsRefusedWithBothSetsOfNames() throws Exception {
    Footage.write(
        folder.resolve("in.jsonl"),
        Footage.interleaved(
            List.of(Footage.take("p", "left", "", 0, 9), Footage.take("p", "right", "", 0, 9))));
    try (Product convert =
        Product.finish(
            folder,
            "convert",
            "in.jsonl",
            "--calibration",
            Path.of("samples/walk-turn/cameras.json").toAbsolutePath())) {
      assertThat(convert.exitStatus()).isEqualTo(2);
      assertThat(convert.errors()).contains("left", "right", "cam0", "cam2");
    }
    assertThat(Folder.contents(folder.resolve("out"))).isEmpty();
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
      try (Product command = Product.finish(folder, mistake.getValue().toArray())) {
        assertThat(command.exitStatus()).isEqualTo(2);
        assertThat(command.errors()).contains(mistake.getKey()).doesNotContain("Exception");
        assertThat(command.output()).isEmpty();
      }
    }
  }
}
