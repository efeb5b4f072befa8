package org.bonestream.solve.arkit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.FileErrors;
import org.bonestream.common.text.TextFiles;
import org.bonestream.skeleton.ArkitJoints;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** Reads a neutral skeleton: the placement of each of the 91 joints in model space. */
final class NeutralFiles {
  private static final int MOST_BYTES = 1 << 20;

  private NeutralFiles() {}

  static List<JointTransform> builtIn() {
    try (InputStream in = NeutralFiles.class.getResourceAsStream("neutral.txt")) {
      return new String(Objects.requireNonNull(in).readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .map(NeutralFiles::row)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static JointTransform row(String line) {
    double[] n = Arrays.stream(line.split(" ")).skip(1).mapToDouble(Double::parseDouble).toArray();
    Quaterniond rotation = new Quaterniond();
    if (n.length > 3) {
      rotation.set(n[3], n[4], n[5], n[6]).normalize();
    }
    return new JointTransform(new Vector3d(n[0], n[1], n[2]).div(1000), rotation, 1);
  }

  /** Takes the matrices in ARKit's order or by name, row-major or column-major. */
  static List<JointTransform> read(Path file) {
    JsonNode joints;
    try {
      JsonNode top = new ObjectMapper().readTree(TextFiles.read(file, MOST_BYTES));
      joints =
          top.has("joints") ? top.get("joints") : top.has("bodyData") ? top.get("bodyData") : top;
    } catch (IOException e) {
      throw FileErrors.refusal(file, e);
    }
    if (joints.isArray() && joints.size() != ArkitJoints.COUNT) {
      throw new BadInputException(file + ": has " + joints.size() + " joints, and ARKit has 91");
    }
    float[] matrices = new float[JointTransform.NUMBERS * ArkitJoints.COUNT];
    Arrays.fill(matrices, Float.NaN);
    for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
      List<JsonNode> numbers = flat(matrix(joints, joint));
      for (int i = 0; numbers.size() == JointTransform.NUMBERS && i < JointTransform.NUMBERS; i++) {
        matrices[JointTransform.NUMBERS * joint + i] = (float) numbers.get(i).asDouble(Double.NaN);
      }
    }
    boolean byRows = JointTransform.areByRows(matrices);
    List<JointTransform> placements = new ArrayList<>();
    for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
      JointTransform placement =
          JointTransform.of(matrices, JointTransform.NUMBERS * joint, byRows);
      if (placement == null) {
        throw new BadInputException(
            file + ": " + ArkitJoints.NAMES.get(joint) + " needs a model matrix of 16 numbers");
      }
      placements.add(placement);
    }
    return placements;
  }

  private static JsonNode matrix(JsonNode joints, int joint) {
    String name = ArkitJoints.NAMES.get(joint);
    JsonNode entry = joints.isArray() ? joints.path(joint) : joints.path(name);
    for (JsonNode other : joints) {
      if (other.path("name").asText().equals(name)) {
        entry = other;
      }
    }
    for (String field : List.of("modelMatrixColumnMajor", "modelTransform", "matrix")) {
      if (entry.has(field)) {
        return entry.get(field);
      }
    }
    return entry;
  }

  /** Swift encodes a matrix as four columns. */
  private static List<JsonNode> flat(JsonNode matrix) {
    List<JsonNode> numbers = new ArrayList<>();
    for (JsonNode part : matrix) {
      if (part.isArray()) {
        part.forEach(numbers::add);
      } else {
        numbers.add(part);
      }
    }
    return numbers;
  }
}
