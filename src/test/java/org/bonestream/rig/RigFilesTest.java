package org.bonestream.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.bonestream.common.BadInputException;
import org.bonestream.export.ExportSettings;
import org.bonestream.export.Exporter;
import org.bonestream.export.GlbFile;
import org.bonestream.export.Motions;
import org.bonestream.rig.reader.RigFolder;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RigFilesTest extends RigCase {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final byte[] PNG = {(byte) 0x89, 'P', 'N', 'G', 1, 2, 3};

  private Path figureFile;
  private GlbFile figure;
  private Path home;

  @BeforeEach
  void writeAFigure() throws IOException {
    figureFile =
        Motions.write(Motions.exporter("--format", "glb"), randomTake(), folder.resolve("figure"))
            .get(0);
    figure = GlbFile.read(figureFile);
    home = Files.createDirectory(folder.resolve("home"));
  }

  private Path asGltf(String bufferUri) throws IOException {
    figure.json().withObject("/buffers/0").put("uri", bufferUri);
    return Files.writeString(home.resolve("rig.gltf"), figure.json().toString());
  }

  private static void assertRefused(Path file, String cause) {
    assertThatThrownBy(() -> Rig.load(file, null))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith(file + ": ")
        .hasMessageContaining(cause)
        .hasMessageNotContaining("\n");
  }

  @Test
  void aGltfsFilesAreEmbedded() throws IOException {
    Files.createDirectory(home.resolve("my data"));
    Files.write(home.resolve("my data/a+b.bin"), figure.binary());
    Files.write(home.resolve("100%.png"), PNG);
    figure.json().putArray("images").addObject().put("uri", "./100%.png");
    ArrayNode buffers = figure.json().withArray("/buffers");
    buffers.insertObject(0).put("byteLength", 3);
    figure.json().withObject("/buffers/1").put("uri", "my%20data/a+b.bin");
    figure.json().get("bufferViews").forEach(view -> ((ObjectNode) view).put("buffer", 1));
    play(
        asGltf(
            "data:application/octet-stream;base64,"
                + Base64.getEncoder().encodeToString(new byte[3])),
        randomTake(),
        "glb");
    GlbFile written = GlbFile.read(folder.resolve("out/take.glb"));
    assertThat(written.json().findValues("uri")).isEmpty();
    assertThat(written.json().at("/images/0/mimeType").asText()).isEqualTo("image/png");
    int at =
        written
            .json()
            .get("bufferViews")
            .get(written.json().at("/images/0/bufferView").asInt())
            .get("byteOffset")
            .asInt();
    assertThat(Arrays.copyOfRange(written.binary(), at, at + PNG.length)).isEqualTo(PNG);
    JsonNode positions = figure.json().at("/meshes/0/primitives/0/attributes/POSITION");
    assertThat(written.floats(positions)).isEqualTo(figure.floats(positions));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "../outside.bin",
        "%2e%2e/outside.bin",
        "..\\outside.bin",
        "link.bin",
        "FOLDER/outside.bin",
        "file://FOLDER/outside.bin",
        "https://rig.invalid/outside.bin"
      })
  void nothingOutsideTheRigsFolderIsRead(String uri) throws IOException {
    Files.createSymbolicLink(
        home.resolve("link.bin"), Files.write(folder.resolve("outside.bin"), figure.binary()));
    assertRefused(asGltf(uri.replace("FOLDER", folder.toString())), "outside the rig's folder");
  }

  @Test
  void aFileThatIsNoPictureIsNotEmbedded() throws IOException {
    Files.writeString(home.resolve("notes.txt"), "private");
    figure.json().putArray("images").addObject().put("uri", "notes.txt");
    assertRefused(figure.write(home.resolve("rig.glb")), "images[0] is not a PNG");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "/nodes/10/children; [0]; cycle",
        "/nodes/10/children; [10]; cycle",
        "/nodes/10/children; [99]; a child of nodes[10] is out of range",
        "/nodes/2/translation; [0, 0, 0]; rightUpperLeg has no length",
        "/nodes/2/rotation; [0, 1]; nodes[2]: rotation needs 4 numbers",
        "/nodes/0/scale; [0, 0, 0]; hips has a scale of zero",
        "/accessors/0/count; 1000000; accessors[0] is out of range",
        "/accessors/0/byteOffset; -4; byteOffset is out of range",
        "/accessors/0/bufferView; 999; accessors[0] is out of range",
        "/bufferViews/1/byteOffset; 99999999; bufferViews[1] is out of range",
        "/meshes/0/primitives/0/indices; 999; meshes[0] is out of range",
        "/skins/0/inverseBindMatrices; 999; skins[0] is out of range",
        "/buffers/0/byteLength; 99999999; buffers[0] is cut short",
        "/buffers/0/uri; \"gone.bin\"; 'gone.bin' is missing",
        "/animations; 3; is not a list of objects",
        "/asset/version; \"1.0\"; is not a glTF 2.0 model"
      },
      quoteCharacter = '`')
  void aBrokenModelGetsItsCause(String place, String value, String cause) throws IOException {
    set(figure.json(), JsonPointer.compile(place), JSON.readTree(value));
    assertRefused(figure.write(home.resolve("rig.glb")), cause);
  }

  @Test
  void filesThatAreCutShortOrOfAnotherKindAreRefused() throws IOException {
    byte[] whole = Files.readAllBytes(figureFile);
    for (int length : new int[] {6, 16, 500, whole.length - 1}) {
      assertRefused(
          Files.write(home.resolve("rig.glb"), Arrays.copyOf(whole, length)), "cut short");
    }
    assertRefused(
        Files.writeString(home.resolve("rig.gltf"), figure.json().toString().substring(0, 300)),
        "cut short");
    String bvh = RigBuilder.mixamo().bvh();
    assertRefused(
        Files.writeString(home.resolve("rig.bvh"), bvh.substring(0, bvh.indexOf("JOINT Head"))),
        "cut short");
    assertRefused(
        Files.writeString(home.resolve("rig.bvh"), bvh.replaceFirst("OFFSET 0.0", "OFFSET NaN")),
        "line 4: expected a number");
    assertRefused(
        Files.writeString(home.resolve("rig.fbx"), "Kaydara FBX Binary"), "export it as GLB");
    assertRefused(
        Files.writeString(home.resolve("empty"), ""), "is not a GLB, glTF, VRM or BVH file");
    assertRefused(home.resolve("absent.glb"), "no such file");
    assertRefused(home, "is not a file");
  }

  @Test
  void rigsPastTheLimitsAreRefused() throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(figureFile.toFile(), "rw")) {
      file.setLength(RigFolder.MOST_BYTES + 1);
    }
    assertRefused(figureFile, "limit of 128 MiB");
    assertRefused(
        Files.writeString(
            home.resolve("deep.bvh"), "HIERARCHY ROOT a {" + "JOINT a {".repeat(100_000)),
        "limit");
    RigBuilder deep = RigBuilder.mixamo();
    IntStream.range(0, 300)
        .forEach(i -> deep.add("h" + i, i == 0 ? "Head" : "h" + (i - 1), 0, 2, i));
    assertRefused(deep.write(home), "deeper than the limit");
  }

  @Test
  void aBvhRigReadsAlikeHoweverItWasSaved() throws IOException {
    String clean = RigBuilder.mixamo().bvh();
    Path file = home.resolve("rig.bvh");
    byte[] expected = written(Files.writeString(file, clean), "bvh");
    for (byte[] variant :
        List.of(
            clean.getBytes(StandardCharsets.UTF_16),
            ("\uFEFF" + clean.replace("\n", "\r\n")).getBytes(StandardCharsets.UTF_8),
            clean
                .replace("\n{\n", "{")
                .replace('\n', '\r')
                .replace(' ', '\t')
                .getBytes(StandardCharsets.UTF_8),
            clean.replace('.', ',').replace("OFFSET", "Offset").getBytes(StandardCharsets.UTF_8),
            clean.substring(0, clean.indexOf("MOTION")).getBytes(StandardCharsets.UTF_8))) {
      assertThat(written(Files.write(file, variant), "bvh")).isEqualTo(expected);
    }
  }

  @Test
  void spoiltRigsEndInFiniteFilesOrARefusal() throws IOException {
    Random random = new Random(11);
    List<JsonPointer> places = new ArrayList<>();
    figure.json().remove("animations");
    collect(figure.json(), JsonPointer.empty(), places);
    JsonNode values =
        JSON.readTree(
            "[null, -1, 0, 1, 3, 16, 0.5, 1e30, 1e-30, 4294967297, \"\", \"head\", [], {}, [0], [0, 0, 0], [{}], true]");
    String[] words = RigBuilder.mixamo().bvh().split("\\s+", -1);
    int loaded = 0;
    for (int round = 0; round < 400; round++) {
      ObjectNode json = figure.json().deepCopy();
      String[] spoilt = words.clone();
      for (int i = 0; i <= round % 3; i++) {
        set(
            json,
            places.get(random.nextInt(places.size())),
            values.get(random.nextInt(values.size())));
        spoilt[random.nextInt(words.length)] = words[random.nextInt(words.length)];
      }
      Path glb = new GlbFile(json, figure.binary()).write(home.resolve("rig.glb"));
      for (Path file :
          List.of(glb, Files.writeString(home.resolve("rig.bvh"), String.join("\n", spoilt)))) {
        try {
          GlbFile out = GlbFile.read(Files.write(home.resolve("out.glb"), written(file, "glb")));
          for (JsonNode sampler : out.lastAnimation().get("samplers")) {
            float[] keys = out.floats(sampler.get("output"));
            assertThat(IntStream.range(0, keys.length).allMatch(i -> Float.isFinite(keys[i])))
                .as("round %d", round)
                .isTrue();
          }
          loaded++;
        } catch (BadInputException e) {
          assertThat(e).hasMessageStartingWith(file + ": ");
        }
      }
    }
    assertThat(loaded).isBetween(50, 700);
  }

  private static byte[] written(Path rig, String format) throws IOException {
    ExportSettings plain = ExportSettings.DEFAULTS;
    Exporter exporter =
        Exporter.create(
            new ExportSettings(
                List.of(format),
                plain.rotationOrder(),
                rig.toString(),
                "",
                plain.rotationSpace(),
                List.of()));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    exporter.outputs(randomTake()).get(0).write(bytes);
    return bytes.toByteArray();
  }

  private static void collect(JsonNode node, JsonPointer place, List<JsonPointer> places) {
    for (var field : node.properties()) {
      places.add(place.appendProperty(field.getKey()));
      collect(field.getValue(), place.appendProperty(field.getKey()), places);
    }
    for (int i = 0; node.isArray() && i < Math.min(node.size(), 17); i++) {
      places.add(place.appendIndex(i));
      collect(node.get(i), place.appendIndex(i), places);
    }
  }

  private static void set(JsonNode top, JsonPointer place, JsonNode value) {
    if (top.at(place.head()) instanceof ObjectNode object) {
      object.set(place.last().getMatchingProperty(), value.deepCopy());
    } else if (top.at(place).isValueNode() && top.at(place.head()) instanceof ArrayNode array) {
      array.set(place.last().getMatchingIndex(), value.<JsonNode>deepCopy());
    }
  }
}
