package org.bonestream.export;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.export.text.TextBuffer;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.joml.Vector3dc;

/**
 * Writes a Biovision Hierarchy (BVH) file, one frame at a time. The format has no formal
 * specification; Meredith and Maddock describe it in "Motion Capture File Formats Explained"
 * (2001).
 */
final class BvhWriter {
  private static final int DECIMALS = 4;
  private static final byte[] ZEROS = " 0 0 0".getBytes(StandardCharsets.US_ASCII);

  private BvhWriter() {}

  static void write(
      BvhTree tree, Motion motion, KeyframeSource keyframes, RotationOrder order, OutputStream out)
      throws IOException {
    TextBuffer text = new TextBuffer().put("HIERARCHY\n");
    List<Integer> written = new ArrayList<>();
    writeJoint(tree, 0, "", order, written, text);
    text.put("MOTION\nFrames: " + motion.frameCount() + "\nFrame Time: ");
    text.number(motion.frameSeconds(), 9).put('\n');
    int[] columns =
        written.stream().mapToInt(joint -> tree.joints().get(joint).rotationIndex()).toArray();
    EulerCurve[] curves = new EulerCurve[columns.length];
    Arrays.setAll(curves, unused -> new EulerCurve(order));
    float[] row = new float[4 * tree.rotationCount() + 3];
    for (Pose pose : motion.poses()) {
      keyframes.fill(pose, row);
      for (int axis = 0; axis < 3; axis++) {
        writeLength(row[4 * tree.rotationCount() + axis], tree, axis == 0 ? text : text.put(' '));
      }
      for (int i = 0; i < columns.length; i++) {
        if (columns[i] == BvhTree.NO_ROTATION) {
          text.put(ZEROS);
        } else {
          for (double angle : curves[i].next(row, 4 * columns[i])) {
            text.put(' ').number(angle, DECIMALS);
          }
        }
      }
      text.put('\n').drainIfLarge(out);
    }
    text.drain(out);
  }

  private static void writeJoint(
      BvhTree tree,
      int index,
      String indent,
      RotationOrder order,
      List<Integer> written,
      TextBuffer text) {
    BvhTree.BvhJoint joint = tree.joints().get(index);
    written.add(index);
    text.put(indent + (index == 0 ? "ROOT " : "JOINT ") + joint.name() + "\n" + indent + "{\n");
    writeOffset(joint.offset(), tree, text.put(indent));
    text.put(indent + (index == 0 ? "\tCHANNELS 6 Xposition Yposition Zposition" : "\tCHANNELS 3"));
    for (int channel = 0; channel < 3; channel++) {
      text.put(' ').put(order.name().charAt(channel)).put("rotation");
    }
    text.put('\n');
    for (int child = index + 1; child < tree.joints().size(); child++) {
      if (tree.joints().get(child).parent() == index) {
        writeJoint(tree, child, indent + "\t", order, written, text);
      }
    }
    Vector3dc tip = joint.tip();
    if (tip != null) {
      writeOffset(tip, tree, text.put(indent + "\tEnd Site\n" + indent + "\t{\n\t" + indent));
      text.put(indent + "\t}\n");
    }
    text.put(indent + "}\n");
  }

  private static void writeOffset(Vector3dc meters, BvhTree tree, TextBuffer text) {
    text.put("\tOFFSET");
    for (int axis = 0; axis < 3; axis++) {
      writeLength(meters.get(axis), tree, text.put(' '));
    }
    text.put('\n');
  }

  /** Writes a length in the file's unit, to a precision of about a micrometre. */
  private static void writeLength(double meters, BvhTree tree, TextBuffer text) {
    text.number(meters * tree.unitsPerMeter(), DECIMALS + (tree.unitsPerMeter() < 50 ? 2 : 0));
  }
}
