package org.bonestream.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.export.Exporter;
import org.bonestream.export.OutputFormat;
import org.bonestream.settings.Settings;
import org.bonestream.settings.SettingsBuilder;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.testing.Schemas;
import org.bonestream.testing.SyntheticSources;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The messages that only a running job makes are checked in its own tests. */
class SchemasTest {
  @Test
  void framesOfEveryKindAreValidAndBrokenOnesAreNot() throws IOException {
    List<String> frames = new ArrayList<>(Files.readAllLines(Path.of("samples/boxing/cam0.jsonl")));
    Stream.of(
            SyntheticSources.keypoints2d("p", 1),
            SyntheticSources.sensorCalibration("p"),
            SyntheticSources.arkitJoints("p", 1),
            List.of(Frame.end("p", "a")))
        .forEach(each -> frames.add(new String(FrameWriter.write(each.get(0)), UTF_8)));
    assertThat(Schemas.violations("frame", frames)).isEmpty();
    for (String broken :
        List.of("\"timestamp_us\":1", "\"world\":[]", "\"timestamp_us\":1,\"world\":[[0,0,0,1]]")) {
      assertThat(Schemas.violations("frame", List.of("{\"performer\":\"p\"," + broken + "}")))
          .isNotEmpty();
    }
  }

  @Test
  void theFrameSchemaNamesExactlyTheLayouts() throws IOException {
    JsonNode layout =
        new ObjectMapper().readTree(new File("schemas/frame.schema.json")).at("/properties/layout");

    assertThat(layout.path("enum"))
        .map(JsonNode::asText)
        .containsExactlyInAnyOrderElementsOf(Layout.labels());
    assertThat(layout.path("default").asText()).isEqualTo(Layout.DEFAULT.label());
  }

  @ParameterizedTest
  @MethodSource("org.bonestream.capture.Layout#landmarkLayouts")
  void theFrameSchemaRequiresEachLayoutsNumberOfPoints(Layout layout) throws IOException {
    for (String field : List.of("world", "image")) {
      for (int count : new int[] {0, layout.count() - 1, layout.count(), layout.count() + 1}) {
        String message =
            "{\"performer\":\"p\",\"timestamp_us\":1,\"layout\":\"%s\",\"%s\":%s}"
                .formatted(layout.label(), field, Collections.nCopies(count, "[1,2,3,1]"));

        assertThat(Schemas.violations("frame", List.of(message)).isEmpty())
            .as("the schema's rule for %s accepts %d %s points", layout.label(), count, field)
            .isEqualTo(count == 0 || count == layout.count());
      }
    }
  }

  @Test
  void aPoseWithEveryOptionalFieldIsValid() throws IOException {
    Settings settings =
        new SettingsBuilder().set("export.pose_fields", "positions,angles,contacts").build();
    byte[] pose =
        Exporter.create(settings.export())
            .poseWriter()
            .message("p", "t", Pose.rest(0, Skeleton.STANDARD), Skeleton.STANDARD);
    assertThat(Schemas.violations("pose", List.of(new String(pose, UTF_8)))).isEmpty();
  }

  @Test
  void shippedJobFilesAreValidAndAMisspeltKeyIsNot() throws IOException {
    for (String file : List.of("jobs/live.yaml", "jobs/exactly-once.yaml", "docker/job.yaml")) {
      new SettingsBuilder().file(Path.of(file));
      assertThat(
              Schemas.violations(
                  "job", List.of(new YAMLMapper().readTree(new File(file)).toString())))
          .isEmpty();
    }
    assertThat(Schemas.violations("job", List.of("{\"solve\":{\"strenght\":1}}"))).isNotEmpty();
  }

  @Test
  void theSchemaAndTheManualKnowEverySetting() throws IOException {
    Map<String, JsonNode> defaults = new TreeMap<>();
    flatten("", SettingsBuilder.tree(Settings.DEFAULTS), defaults);
    JsonNode schema = new ObjectMapper().readTree(new File("schemas/job.schema.json"));
    String manual = Files.readString(Path.of("docs/settings.md"));
    defaults.forEach(
        (key, value) -> {
          JsonNode stated = schema.at(key.replace(".", "/properties/"));
          assertThat(stated.isObject()).as("the schema has %s", key).isTrue();
          if (value.isNumber()) {
            assertThat(stated.path("default").asDouble()).as(key).isEqualTo(value.asDouble());
          } else if (!value.isObject()) {
            assertThat(stated.path("default")).as(key).isEqualTo(value);
          }
          assertThat(manual.contains("`" + key.substring(1) + "`"))
              .as("the manual has %s", key)
              .isTrue();
        });
    assertThat(schema.at("/properties/export/properties/formats/items/enum"))
        .map(JsonNode::asText)
        .containsExactlyInAnyOrderElementsOf(OutputFormat.names());
  }

  private static void flatten(String path, JsonNode node, Map<String, JsonNode> into) {
    if (node.isObject() && !node.isEmpty()) {
      node.properties()
          .forEach(entry -> flatten(path + "." + entry.getKey(), entry.getValue(), into));
    } else {
      into.put(path, node);
    }
  }
}
