package org.bonestream.input.json;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawPoints;
import org.bonestream.skeleton.ArkitJoints;

/**
 * Reads the {@code bodyData} object that the app ARBodyPoseRecorder saves for each frame. It maps
 * each ARKit joint's name to its 4x4 matrix in the space of the body anchor.
 */
final class ArkitBodyData {

  private static final int MATRIX_SIZE = 16;

  private ArkitBodyData() {}

  /** Adds the body to the frame, if one is tracked. */
  static void read(Map<?, ?> bodyData, RawFrame frame) {
    Map<String, Object> fields = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    bodyData.forEach((name, value) -> fields.put(name.toString().strip(), value));
    Object tracked = fields.getOrDefault("isTracked", true);
    if (fields.isEmpty() || tracked.equals(false) || tracked.equals(0.0)) {
      return;
    }
    float[] values = new float[(1 + Frame.Joints.COUNT) * MATRIX_SIZE];
    Arrays.fill(values, Float.NaN);
    if (!copyMatrix(fields, "bodyAnchor", 1, values, 0)) {
      throw new BadInputException("\"bodyData\" has no \"bodyAnchor\"");
    }
    // The joints are those of a body of standard height, while the anchor travels in true metres.
    double stated = JsonTree.number(fields.getOrDefault("estimatedScaleFactor", 1.0));
    float scale = stated > 0.1 && stated < 10 ? (float) stated : 1;
    fields.putIfAbsent(
        "root", IntStream.range(0, MATRIX_SIZE).mapToObj(i -> i % 5 == 0 ? 1.0 : 0.0).toList());
    int found = 0;
    for (int joint = 0; joint < Frame.Joints.COUNT; joint++) {
      found += copyMatrix(fields, ArkitJoints.NAMES.get(joint), scale, values, 1 + joint) ? 1 : 0;
    }
    if (found < 2) {
      throw new BadInputException("\"bodyData\" has none of ARKit's joints");
    }
    frame.addPerson(
        new RawFrame.RawPerson(
            "", List.of(new RawPoints(RawPoints.ARKIT_LIST, RawPoints.Indexing.LISTED, values))));
  }

  /**
   * Copies a matrix column-major, scales its translation, and returns whether it was there. The
   * recorder saves matrices row-major and some of its forks column-major; where the translation is
   * tells which.
   */
  private static boolean copyMatrix(
      Map<String, Object> fields, String name, float scale, float[] target, int slot) {
    Object value = fields.get(name);
    if (value == null || value.equals(JsonTree.NULL)) {
      return false;
    }
    float[] given = JsonTree.flattened(value);
    if (given.length != MATRIX_SIZE) {
      throw new BadInputException(
          "\"" + name + "\" has " + given.length + " numbers, and a matrix needs 16");
    }
    boolean columnMajor =
        Math.abs(given[12]) + Math.abs(given[13]) + Math.abs(given[14])
            > Math.abs(given[3]) + Math.abs(given[7]) + Math.abs(given[11]) + 1e-4f;
    for (int i = 0; i < MATRIX_SIZE; i++) {
      float number = given[columnMajor ? i : i % 4 * 4 + i / 4];
      target[slot * MATRIX_SIZE + i] = i >= 12 && i < 15 ? number * scale : number;
    }
    return true;
  }
}
