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

/**
 * Reads a neutral skeleton: the model transform of each of the 91 joints. A user's file is JSON
 * with 16 numbers for each joint. The {@code bodyData} form is that of the ARBodyPoseRecorder app
 * by Laan Labs. The built-in {@code neutral.txt} describes its own columns.
 */
final class NeutralFiles {
  private static final int MAX_BYTES = 1 << 20;

  private NeutralFiles() {}

  static List<JointTransform> builtIn() {
    try (InputStream in = NeutralFiles.class.getResourceAsStream("neutral.txt")) {
      return new String(Objects.requireNonNull(in).readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .map(NeutralFiles::parseRow)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static JointTransform parseRow(String line) {
    double[] numbers =
        Arrays.stream(line.split(" ")).skip(1).mapToDouble(Double::parseDouble).toArray();
    Quaterniond rotation = new Quaterniond();
    if (numbers.length > 3) {
      rotation.set(numbers[3], numbers[4], numbers[5], numbers[6]).normalize();
    }
    return new JointTransform(
        new Vector3d(numbers[0], numbers[1], numbers[2]).div(1000), rotation, 1);
  }

  /** Takes the matrices in ARKit's order or by name, row-major or column-major. */
  static List<JointTransform> read(Path file) {
    JsonNode joints;
    try {
      JsonNode top = new ObjectMapper().readTree(TextFiles.read(file, MAX_BYTES));
      joints =
          top.has("joints") ? top.get("joints") : top.has("bodyData") ? top.get("bodyData") : top;
    } catch (IOException e) {
      throw FileErrors.refusal(file, e);
    }
    if (joints.isArray() && joints.size() != ArkitJoints.COUNT) {
      throw new BadInputException(file + ": has " + joints.size() + " joints, and ARKit has 91");
    }
    float[] matrices = new float[JointTransform.MATRIX_SIZE * ArkitJoints.COUNT];
    Arrays.fill(matrices, Float.NaN);
    for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
      List<JsonNode> numbers = flatten(matrix(joints, joint));
      for (int i = 0;
          numbers.size() == JointTransform.MATRIX_SIZE && i < JointTransform.MATRIX_SIZE;
          i++) {
        matrices[JointTransform.MATRIX_SIZE * joint + i] =
            (float) numbers.get(i).asDouble(Double.NaN);
      }
    }
    boolean rowMajor = JointTransform.areRowMajor(matrices);
    List<JointTransform> transforms = new ArrayList<>();
    for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
      JointTransform transform =
          JointTransform.of(matrices, JointTransform.MATRIX_SIZE * joint, rowMajor);
      if (transform == null) {
        throw new BadInputException(
            file + ": " + ArkitJoints.NAMES.get(joint) + " needs a model matrix of 16 numbers");
      }
      transforms.add(transform);
    }
    return transforms;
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

  /** Flattens a nested matrix. Swift encodes one as four columns. */
  private static List<JsonNode> flatten(JsonNode matrix) {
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
