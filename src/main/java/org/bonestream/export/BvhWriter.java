package org.bonestream.export;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.joml.Vector3dc;

/** Writes a BVH file, a frame at a time. */
final class BvhWriter {
  private static final int DECIMALS = 4;

  private BvhWriter() {}

  static void write(BvhTree tree, Motion motion, RotationOrder order, OutputStream out)
      throws IOException {
    TextBuffer text = new TextBuffer().put("HIERARCHY\n");
    List<Integer> written = new ArrayList<>();
    joint(tree, 0, "", order, written, text);
    text.put("MOTION\nFrames: " + motion.frameCount() + "\nFrame Time: ");
    text.number(motion.frameSeconds(), 9).put('\n');
    List<EulerCurve> curves = written.stream().map(unused -> new EulerCurve(order)).toList();
    for (Pose pose : motion.poses()) {
      for (int axis = 0; axis < 3; axis++) {
        text.number(pose.root()[axis] * tree.unitsPerMetre(), DECIMALS).put(axis < 2 ? " " : "");
      }
      for (int joint : written) {
        for (double angle : curves.get(joint).next(pose.rotations(), 4 * joint)) {
          text.put(' ').number(angle, DECIMALS);
        }
      }
      text.put('\n').drainIfLarge(out);
    }
    text.drain(out);
  }

  private static void joint(
      BvhTree tree,
      int index,
      String indent,
      RotationOrder order,
      List<Integer> written,
      TextBuffer text) {
    BvhTree.Joint joint = tree.joints().get(index);
    written.add(index);
    text.put(indent + (index == 0 ? "ROOT " : "JOINT ") + joint.name() + "\n" + indent + "{\n");
    offset(joint.offset(), tree, text.put(indent));
    text.put(indent + (index == 0 ? "\tCHANNELS 6 Xposition Yposition Zposition" : "\tCHANNELS 3"));
    for (int place = 0; place < 3; place++) {
      text.put(' ').put(order.name().charAt(place)).put("rotation");
    }
    text.put('\n');
    int before = written.size();
    for (int child = index + 1; child < tree.joints().size(); child++) {
      if (tree.joints().get(child).parent() == index) {
        joint(tree, child, indent + "\t", order, written, text);
      }
    }
    if (written.size() == before) {
      offset(joint.tip(), tree, text.put(indent + "\tEnd Site\n" + indent + "\t{\n\t" + indent));
      text.put(indent + "\t}\n");
    }
    text.put(indent + "}\n");
  }

  private static void offset(Vector3dc metres, BvhTree tree, TextBuffer text) {
    text.put("\tOFFSET");
    for (int axis = 0; axis < 3; axis++) {
      text.put(' ').number(metres.get(axis) * tree.unitsPerMetre(), DECIMALS);
    }
    text.put('\n');
  }
}
