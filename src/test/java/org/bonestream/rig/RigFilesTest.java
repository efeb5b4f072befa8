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
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RigFilesTest extends RigTestBase {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final byte[] PNG = {(byte) 0x89, 'P', 'N', 'G', 1, 2, 3};

  private Path mannequinFile;
  private GlbFile mannequin;
  private Path rigFolder;

  @BeforeEach
  void writeTheMannequin() throws IOException {
    mannequinFile = mannequinGlb();
    mannequin = GlbFile.read(mannequinFile);
    rigFolder = Files.createDirectory(folder.resolve("home"));
  }

  private Path asGltf(String bufferUri) throws IOException {
    mannequin.json().withObject("/buffers/0").put("uri", bufferUri);
    return Files.writeString(rigFolder.resolve("rig.gltf"), mannequin.json().toString());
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
    Files.createDirectory(rigFolder.resolve("my data"));
    Files.write(rigFolder.resolve("my data/a+b.bin"), mannequin.binary());
    Files.write(rigFolder.resolve("100%.png"), PNG);
    mannequin.json().putArray("images").addObject().put("uri", "./100%.png");
    ArrayNode buffers = mannequin.json().withArray("/buffers");
    buffers.insertObject(0).put("byteLength", 3);
    mannequin.json().withObject("/buffers/1").put("uri", "my%20data/a+b.bin");
    mannequin.json().get("bufferViews").forEach(view -> ((ObjectNode) view).put("buffer", 1));
    play(
        asGltf(
            "data:application/octet-stream;base64,"
                + Base64.getEncoder().encodeToString(new byte[3])),
        randomTake(),
        "glb");
    GlbFile written = GlbFile.read(folder.resolve("out/take.glb"));
    assertThat(written.json().findValues("uri")).isEmpty();
    assertThat(written.json().at("/images/0/mimeType").asText()).isEqualTo("image/png");
    int offset =
        written
            .json()
            .get("bufferViews")
            .get(written.json().at("/images/0/bufferView").asInt())
            .get("byteOffset")
            .asInt();
    assertThat(Arrays.copyOfRange(written.binary(), offset, offset + PNG.length)).isEqualTo(PNG);
    JsonNode positions = mannequin.json().at("/meshes/0/primitives/0/attributes/POSITION");
    assertThat(written.floats(positions)).isEqualTo(mannequin.floats(positions));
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
        rigFolder.resolve("link.bin"),
        Files.write(folder.resolve("outside.bin"), mannequin.binary()));
    assertRefused(asGltf(uri.replace("FOLDER", folder.toString())), "outside the rig's folder");
  }

  @Test
  void aFileThatIsNotAnImageIsNotEmbedded() throws IOException {
    Files.writeString(rigFolder.resolve("notes.txt"), "private");
    mannequin.json().putArray("images").addObject().put("uri", "notes.txt");
    assertRefused(mannequin.write(rigFolder.resolve("rig.glb")), "images[0] is not a PNG");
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
  void aBrokenModelIsRefusedWithItsCause(String pointer, String value, String cause)
      throws IOException {
    set(mannequin.json(), JsonPointer.compile(pointer), JSON.readTree(value));
    assertRefused(mannequin.write(rigFolder.resolve("rig.glb")), cause);
  }

  @Test
  void filesThatAreCutShortOrOfAnotherKindAreRefused() throws IOException {
    byte[] whole = Files.readAllBytes(mannequinFile);
    for (int length : new int[] {6, 16, 500, whole.length - 1}) {
      assertRefused(
          Files.write(rigFolder.resolve("rig.glb"), Arrays.copyOf(whole, length)), "cut short");
    }
    assertRefused(
        Files.writeString(
            rigFolder.resolve("rig.gltf"), mannequin.json().toString().substring(0, 300)),
        "cut short");
    String bvh = RigBuilder.mixamo().bvh();
    assertRefused(
        Files.writeString(
            rigFolder.resolve("rig.bvh"), bvh.substring(0, bvh.indexOf("JOINT Head"))),
        "cut short");
    assertRefused(
        Files.writeString(
            rigFolder.resolve("rig.bvh"), bvh.replaceFirst("OFFSET 0.0", "OFFSET NaN")),
        "line 4: expected a number");
    assertRefused(
        Files.writeString(rigFolder.resolve("rig.fbx"), "Kaydara FBX Binary"), "export it as GLB");
    assertRefused(
        Files.writeString(rigFolder.resolve("empty"), ""), "is not a GLB, glTF, VRM or BVH file");
    assertRefused(rigFolder.resolve("absent.glb"), "no such file");
    assertRefused(rigFolder, "is not a file");
  }

  @Test
  void rigsPastTheLimitsAreRefused() throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(mannequinFile.toFile(), "rw")) {
      file.setLength((128 << 20) + 1);
    }
    assertRefused(mannequinFile, "limit of 128 MiB");
    assertRefused(
        Files.writeString(
            rigFolder.resolve("deep.bvh"), "HIERARCHY ROOT a {" + "JOINT a {".repeat(100_000)),
        "limit");
    RigBuilder deep = RigBuilder.mixamo();
    IntStream.range(0, 300)
        .forEach(i -> deep.add("h" + i, i == 0 ? "Head" : "h" + (i - 1), 0, 2, i));
    assertRefused(deep.write(rigFolder), "deeper than the limit");
  }

  @Test
  void aBvhRigReadsAlikeHoweverItWasSaved() throws IOException {
    String clean = RigBuilder.mixamo().bvh();
    Path file = rigFolder.resolve("rig.bvh");
    byte[] expected = export(Files.writeString(file, clean), "bvh");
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
      assertThat(export(Files.write(file, variant), "bvh")).isEqualTo(expected);
    }
  }

  @Test
  void corruptedRigsGiveFiniteOutputOrARefusal() throws IOException {
    Random random = new Random(11);
    List<JsonPointer> pointers = new ArrayList<>();
    mannequin.json().remove("animations");
    collectPointers(mannequin.json(), JsonPointer.empty(), pointers);
    JsonNode values =
        JSON.readTree(
            "[null, -1, 0, 1, 3, 16, 0.5, 1e30, 1e-30, 4294967297, \"\", \"head\", [], {}, [0], [0, 0, 0], [{}], true]");
    String[] tokens = RigBuilder.mixamo().bvh().split("\\s+", -1);
    int loaded = 0;
    for (int round = 0; round < 400; round++) {
      ObjectNode json = mannequin.json().deepCopy();
      String[] corrupted = tokens.clone();
      for (int i = 0; i <= round % 3; i++) {
        set(
            json,
            pointers.get(random.nextInt(pointers.size())),
            values.get(random.nextInt(values.size())));
        corrupted[random.nextInt(tokens.length)] = tokens[random.nextInt(tokens.length)];
      }
      Path glb = new GlbFile(json, mannequin.binary()).write(rigFolder.resolve("rig.glb"));
      for (Path file :
          List.of(
              glb, Files.writeString(rigFolder.resolve("rig.bvh"), String.join("\n", corrupted)))) {
        try {
          GlbFile out =
              GlbFile.read(Files.write(rigFolder.resolve("out.glb"), export(file, "glb")));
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

  private static byte[] export(Path rig, String format) throws IOException {
    ExportSettings defaults = ExportSettings.DEFAULTS;
    Exporter exporter =
        Exporter.create(
            new ExportSettings(
                List.of(format),
                defaults.rotationOrder(),
                rig.toString(),
                "",
                defaults.rotationSpace(),
                List.of()));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    exporter.outputs(randomTake()).get(0).write(bytes);
    return bytes.toByteArray();
  }

  private static void collectPointers(
      JsonNode node, JsonPointer pointer, List<JsonPointer> pointers) {
    for (var field : node.properties()) {
      pointers.add(pointer.appendProperty(field.getKey()));
      collectPointers(field.getValue(), pointer.appendProperty(field.getKey()), pointers);
    }
    for (int i = 0; node.isArray() && i < Math.min(node.size(), 17); i++) {
      pointers.add(pointer.appendIndex(i));
      collectPointers(node.get(i), pointer.appendIndex(i), pointers);
    }
  }

  private static void set(JsonNode top, JsonPointer pointer, JsonNode value) {
    if (top.at(pointer.head()) instanceof ObjectNode object) {
      object.set(pointer.last().getMatchingProperty(), value.deepCopy());
    } else if (top.at(pointer).isValueNode() && top.at(pointer.head()) instanceof ArrayNode array) {
      array.set(pointer.last().getMatchingIndex(), value.<JsonNode>deepCopy());
    }
  }
}
