package org.bonestream.export;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.OutputStream;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.ForearmTwist;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.joml.Quaterniond;

/**
 * Writes a VRM Animation, as the {@code VRMC_vrm_animation} 1.0 specification defines it. The
 * built-in skeleton already has VRM's names, T-pose and axes. It has no collarbones, which suits
 * players that drop the tracks of bones that a model lacks.
 */
final class VrmaWriter {
  private static final String EXTENSION = "VRMC_vrm_animation";

  private VrmaWriter() {}

  static void write(Motion motion, OutputStream out) throws IOException {
    GlbBuilder glb = GlbBuilder.empty();
    int[] bones = GlbWriter.addBones(glb, motion.skeleton());
    glb.list("extensionsUsed").add(EXTENSION);
    ObjectNode extension = glb.document().putObject("extensions").putObject(EXTENSION);
    ObjectNode humanBones =
        extension.put("specVersion", "1.0").putObject("humanoid").putObject("humanBones");
    for (Bone bone : Bone.ALL) {
      humanBones.putObject(bone.label()).put("node", bones[bone.ordinal()]);
    }
    KeyframeSource keyframes =
        (pose, row) -> {
          KeyframeSource.BUILT_IN.fill(pose, row);
          // The forearm takes half of the hand's twist, or a skinned wrist would pinch.
          Quaterniond[] world = pose.worldRotations();
          ForearmTwist.distributeTwist(world, 0.5);
          System.arraycopy(Pose.localRotations(world), 0, row, 0, 4 * Bone.COUNT);
        };
    glb.write(motion, bones, new int[] {bones[0]}, keyframes, out);
  }
}
