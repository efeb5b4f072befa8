package org.bonestream.input.json;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.input.infer.FrameOrder;
import org.bonestream.input.raw.FrameSource;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawPoints;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.skeleton.ArkitJoints;

/**
 * ARBodyPoseRecorder's {@code bodyData}: each joint's name with its matrix in the anchor's space.
 */
public final class ArkitFrames {
  /** The name of the list in which the anchor and the 91 joints wait in a {@link RawRecording}. */
  private static final String LIST = "ARKit's joints";

  private static final int MATRIX = 16;

  private ArkitFrames() {}

  /** Adds the body to the shot, if one is tracked. */
  static void read(Map<?, ?> bodyData, RawFrame shot) {
    Map<String, Object> fields = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    bodyData.forEach((name, value) -> fields.put(name.toString().strip(), value));
    Object tracked = fields.getOrDefault("isTracked", true);
    if (fields.isEmpty() || tracked.equals(false) || tracked.equals(0.0)) {
      return;
    }
    float[] values = new float[(1 + Frame.Joints.COUNT) * MATRIX];
    Arrays.fill(values, Float.NaN);
    if (!copy(fields, "bodyAnchor", 1, values, 0)) {
      throw new BadInputException("\"bodyData\" has no \"bodyAnchor\"");
    }
    // The joints are those of a body of standard height, while the anchor travels in true metres.
    double stated = JsonTree.number(fields.getOrDefault("estimatedScaleFactor", 1.0));
    float scale = stated > 0.1 && stated < 10 ? (float) stated : 1;
    fields.putIfAbsent(
        "root", IntStream.range(0, MATRIX).mapToObj(i -> i % 5 == 0 ? 1.0 : 0.0).toList());
    int found = 0;
    for (int joint = 0; joint < Frame.Joints.COUNT; joint++) {
      found += copy(fields, ArkitJoints.NAMES.get(joint), scale, values, 1 + joint) ? 1 : 0;
    }
    if (found < 2) {
      throw new BadInputException("\"bodyData\" has none of ARKit's joints");
    }
    shot.people.add(
        new RawFrame.RawPerson(
            "", List.of(new RawPoints(LIST, RawPoints.Indexing.LISTED, values))));
  }

  public static boolean isIn(RawRecording dump) {
    return dump.surveys().stream().anyMatch(survey -> survey.list().equals(LIST));
  }

  public static FrameSource feed(FrameOrder timeline, String performer, String camera) {
    Iterator<FrameOrder.OrderedFrame> moments = timeline.moments();
    return () -> {
      if (!moments.hasNext()) {
        return null;
      }
      FrameOrder.OrderedFrame moment = moments.next();
      return new Frame(
          performer, camera, moment.take(), moment.timestampUs(), joints(moment.shot()));
    };
  }

  private static Frame.Joints joints(RawFrame shot) {
    for (RawFrame.RawPerson person : shot.people) {
      RawPoints points = person.lists().get(0);
      if (points.list().equals(LIST)
          && points.count() * RawPoints.STRIDE > Frame.Joints.COUNT * MATRIX) {
        float[] values = points.values();
        return new Frame.Joints(
            Arrays.copyOf(values, MATRIX), Arrays.copyOfRange(values, MATRIX, values.length));
      }
    }
    return new Frame.Joints(Frame.ABSENT, Frame.ABSENT);
  }

  /** Writes the matrix column-major. The recorder's are row-major, and some of its forks' not. */
  private static boolean copy(
      Map<String, Object> fields, String name, float scale, float[] target, int slot) {
    Object value = fields.get(name);
    if (value == null || value.equals(JsonTree.NULL)) {
      return false;
    }
    float[] given = JsonTree.flattened(value);
    if (given.length != MATRIX) {
      throw new BadInputException(
          "\"" + name + "\" has " + given.length + " numbers, and a matrix needs 16");
    }
    boolean byColumns =
        Math.abs(given[12]) + Math.abs(given[13]) + Math.abs(given[14])
            > Math.abs(given[3]) + Math.abs(given[7]) + Math.abs(given[11]) + 1e-4f;
    for (int i = 0; i < MATRIX; i++) {
      float number = given[byColumns ? i : i % 4 * 4 + i / 4];
      target[slot * MATRIX + i] = i >= 12 && i < 15 ? number * scale : number;
    }
    return true;
  }
}
