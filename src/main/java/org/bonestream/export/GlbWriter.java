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

/** Writes a take as binary glTF 2.0 (GLB). */
final class GlbWriter {
  private GlbWriter() {}

  /** Writes the built-in skeleton, skinned with the mannequin. */
  static void write(Motion motion, OutputStream out) throws IOException {
    GlbBuilder glb = GlbBuilder.empty();
    Skeleton skeleton = motion.skeleton();
    int[] bones = addBones(glb, skeleton);
    Matrix4d[] bindMatrices = new Matrix4d[Bone.COUNT];
    Arrays.setAll(
        bindMatrices,
        bone -> new Matrix4d().translation(skeleton.restPosition(bone, new Vector3d())));
    MannequinMesh.on(skeleton).addTo(glb, bones, bindMatrices);
    glb.write(motion, bones, new int[] {bones[0]}, KeyframeSource.BUILT_IN, out);
  }

  /** Writes the rig's own model. A BVH rig has no mesh, so it gets the mannequin. */
  static void write(Rig rig, Motion motion, OutputStream out) throws IOException {
    GltfModel model = rig.model();
    if (model == null) {
      writeWithMannequin(rig, motion, out);
      return;
    }
    GlbBuilder glb = GlbBuilder.of(model);
    for (int node : rig.rotatedNodes()) {
      replaceMatrixWithTrs(glb.node(node), rig.restTransform(node));
    }
    glb.write(
        motion,
        rig.rotatedNodes(),
        rig.translatedNodes(),
        KeyframeSource.gltfNodes(rig, motion.skeleton()),
        out);
  }

  private static void writeWithMannequin(Rig rig, Motion motion, OutputStream out)
      throws IOException {
    GlbBuilder glb = GlbBuilder.empty();
    OffsetHierarchy hierarchy = new OffsetHierarchy(rig);
    List<Integer> nodes =
        hierarchy.joints().stream().map(OffsetHierarchy.OffsetJoint::node).toList();
    for (OffsetHierarchy.OffsetJoint joint : hierarchy.joints()) {
      GlbBuilder.put(
          glb.addNode(rig.name(joint.node()), joint.parent()), "translation", joint.offset());
    }
    GlbBuilder.put(glb.node(0), "translation", hierarchy.standingRootPosition());
    int[] bones = Bone.ALL.stream().mapToInt(bone -> nodes.indexOf(rig.node(bone))).toArray();
    Matrix4d[] bindMatrices =
        Bone.ALL.stream().map(bone -> rig.tPose(rig.node(bone))).toArray(Matrix4d[]::new);
    MannequinMesh.on(rig.skeleton()).addTo(glb, bones, bindMatrices);
    int[] rotatedNodes = Arrays.stream(rig.rotatedNodes()).map(nodes::indexOf).toArray();
    glb.write(
        motion,
        rotatedNodes,
        new int[] {0},
        KeyframeSource.offsetHierarchy(rig, hierarchy, motion.skeleton()),
        out);
  }

  /**
   * glTF forbids animating a node that has a matrix, so it gets translation, rotation and scale.
   */
  private static void replaceMatrixWithTrs(ObjectNode node, double[] parts) {
    if (node.remove("matrix") != null) {
      Arrays.stream(parts, 0, 4).forEach(node.putArray("rotation")::add);
      Arrays.stream(parts, 4, 7).forEach(node.putArray("translation")::add);
      Arrays.stream(parts, 7, 10).forEach(node.putArray("scale")::add);
    }
  }

  /** Makes the 17 bones the first nodes of an empty file, and returns their indices. */
  static int[] addBones(GlbBuilder glb, Skeleton skeleton) {
    for (Bone bone : Bone.ALL) {
      Vector3d offset = skeleton.offset(bone.ordinal(), new Vector3d());
      GlbBuilder.put(glb.addNode(bone.label(), bone.parent()), "translation", offset);
    }
    return IntStream.range(0, Bone.COUNT).toArray();
  }
}
