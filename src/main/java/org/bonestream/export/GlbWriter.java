package org.bonestream.export;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.bonestream.rig.OffsetHierarchy;
import org.bonestream.rig.Rig;
import org.bonestream.rig.reader.GltfModel;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Skeleton;
import org.joml.Matrix4d;
import org.joml.Vector3d;

/** Writes a take as binary glTF. */
final class GlbWriter {
  private GlbWriter() {}

  /** The built-in skeleton, with a figure on it. */
  static void write(Motion motion, OutputStream out) throws IOException {
    Glb glb = Glb.empty();
    Skeleton skeleton = motion.skeleton();
    int[] bones = addBones(glb, skeleton);
    Matrix4d[] bind = new Matrix4d[Bone.COUNT];
    Arrays.setAll(
        bind, bone -> new Matrix4d().translation(skeleton.restPosition(bone, new Vector3d())));
    MannequinMesh.on(skeleton).addTo(glb, bones, bind);
    glb.write(motion, bones, new int[] {bones[0]}, KeyframeSource.BUILT_IN, out);
  }

  /** The rig's own model, or a figure on a rig that has none. */
  static void write(Rig rig, Motion motion, OutputStream out) throws IOException {
    GltfModel model = rig.model();
    if (model == null) {
      writeOutline(rig, motion, out);
      return;
    }
    Glb glb = Glb.of(model);
    for (int node : rig.turned()) {
      splitMatrix(glb.node(node), rig.restTransform(node));
    }
    glb.write(motion, rig.turned(), rig.moved(), KeyframeSource.nodes(rig, motion.skeleton()), out);
  }

  private static void writeOutline(Rig rig, Motion motion, OutputStream out) throws IOException {
    Glb glb = Glb.empty();
    OffsetHierarchy outline = new OffsetHierarchy(rig);
    List<Integer> nodes = outline.joints().stream().map(OffsetHierarchy.OffsetJoint::node).toList();
    for (OffsetHierarchy.OffsetJoint joint : outline.joints()) {
      Glb.put(glb.addNode(rig.name(joint.node()), joint.parent()), "translation", joint.offset());
    }
    Glb.put(glb.node(0), "translation", outline.standingRoot());
    int[] bones = Bone.ALL.stream().mapToInt(bone -> nodes.indexOf(rig.node(bone))).toArray();
    Matrix4d[] bind =
        Bone.ALL.stream().map(bone -> rig.tPose(rig.node(bone))).toArray(Matrix4d[]::new);
    MannequinMesh.on(rig.skeleton()).addTo(glb, bones, bind);
    int[] turned = Arrays.stream(rig.turned()).map(nodes::indexOf).toArray();
    glb.write(
        motion,
        turned,
        new int[] {0},
        KeyframeSource.outline(rig, outline, motion.skeleton()),
        out);
  }

  /** glTF lets no node that has a matrix be animated. */
  private static void splitMatrix(ObjectNode node, double[] parts) {
    if (node.remove("matrix") != null) {
      Arrays.stream(parts, 0, 4).forEach(node.putArray("rotation")::add);
      Arrays.stream(parts, 4, 7).forEach(node.putArray("translation")::add);
      Arrays.stream(parts, 7, 10).forEach(node.putArray("scale")::add);
    }
  }

  /** Makes the 17 bones the first nodes of an empty file, and returns their indices. */
  static int[] addBones(Glb glb, Skeleton skeleton) {
    for (Bone bone : Bone.ALL) {
      Vector3d offset = skeleton.offset(bone.ordinal(), new Vector3d());
      Glb.put(glb.addNode(bone.label(), bone.parent()), "translation", offset);
    }
    return IntStream.range(0, Bone.COUNT).toArray();
  }
}
