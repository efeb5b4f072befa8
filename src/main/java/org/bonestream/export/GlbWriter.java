package org.bonestream.export;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.stream.IntStream;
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
    Figure.on(skeleton).addTo(glb, bones, bind);
    glb.write(motion, bones, new int[] {bones[0]}, Keys.builtIn(1), out);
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
