package org.bonestream.solve.arkit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.bonestream.capture.Frame;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.testing.ReferenceData;
import org.joml.Matrix4d;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** Stands in for a phone: puts poses through the reference skeleton, without the product's code. */
final class FakeArkit {
  private static final Map<String, String> BONES =
      Map.of(
          "upLeg",
          "UPPER_LEG",
          "leg",
          "LOWER_LEG",
          "foot",
          "FOOT",
          "arm",
          "UPPER_ARM",
          "forearm",
          "LOWER_ARM",
          "hand",
          "HAND");
  private static final Map<String, Bone> TRUNK =
      Map.of(
          "root",
          Bone.HIPS,
          "spine_2",
          Bone.SPINE,
          "spine_5",
          Bone.CHEST,
          "neck_1",
          Bone.NECK,
          "head",
          Bone.HEAD);

  final List<String> names = new ArrayList<>();
  final List<Integer> parents = new ArrayList<>();
  final List<Boolean> tracked = new ArrayList<>();

  /** Model matrices, which a test may change to make another device. */
  final List<Matrix4d> neutral = new ArrayList<>();

  FakeArkit() throws IOException {
    ObjectMapper json = new ObjectMapper();
    for (JsonNode joint :
        json.readTree(ReferenceData.path("data/arkit/skeleton_91_neutral.json").toFile())
            .get("joints")) {
      names.add(joint.get("name").asText());
      parents.add(joint.get("parent").asInt());
      tracked.add(joint.get("tracked").asBoolean());
      neutral.add(
          new Matrix4d()
              .set(json.treeToValue(joint.get("modelMatrixColumnMajor"), double[].class)));
    }
  }

  /** The frame of the neutral skeleton itself, with this anchor transform. */
  Frame neutralFrame(long timestampUs, Matrix4d anchor) {
    return frame(timestampUs, anchor, neutral);
  }

  /** The frame for a pose, from a phone that started this many metres above the floor. */
  Frame capture(Pose pose, double phoneHeight) {
    Quaterniond[] world = pose.worldRotations();
    Quaterniond[] rotations = new Quaterniond[names.size()];
    List<Matrix4d> models = new ArrayList<>();
    for (int joint = 0; joint < names.size(); joint++) {
      int parent = parents.get(joint);
      Bone bone = bone(names.get(joint).replace("_joint", ""));
      rotations[joint] =
          bone == null
              ? rotations[parent]
              : world[0]
                  .conjugate(new Quaterniond())
                  .mul(world[bone.ordinal()])
                  .mul(straightening(joint, bone));
      Vector3d position = new Vector3d();
      if (parent >= 0) {
        rotations[parent]
            .transform(position.set(neutralPosition(joint)).sub(neutralPosition(parent)))
            .add(models.get(parent).getTranslation(new Vector3d()));
      }
      models.add(
          new Matrix4d()
              .rotation(rotations[joint])
              .mul(neutral.get(joint))
              .setTranslation(position));
    }
    Matrix4d anchor =
        new Matrix4d()
            .translation(pose.root()[0], pose.root()[1] - phoneHeight, pose.root()[2])
            .rotate(world[0]);
    return frame(pose.timestampUs(), anchor.translate(0, 0.025, -0.001), models);
  }

  private Quaterniond straightening(int joint, Bone bone) {
    if (bone.name().endsWith("HAND")) {
      return straightening(joint - 1, Bone.ALL.get(bone.parent()));
    }
    Vector3d axis =
        bone.name().endsWith("LEG")
            ? new Vector3d(0, -1, 0)
            : new Vector3d(bone.name().startsWith("LEFT") ? 1 : -1, 0, 0);
    return bone.name().matches(".*(LEG|ARM)")
        ? new Quaterniond().rotationTo(neutralPosition(joint + 1).sub(neutralPosition(joint)), axis)
        : new Quaterniond();
  }

  private static Bone bone(String name) {
    String limb = BONES.get(name.replaceFirst("left_|right_", ""));
    return limb == null
        ? TRUNK.get(name)
        : Bone.valueOf((name.startsWith("left") ? "LEFT_" : "RIGHT_") + limb);
  }

  private Vector3d neutralPosition(int joint) {
    return neutral.get(joint).getTranslation(new Vector3d());
  }

  private static Frame frame(long timestampUs, Matrix4d anchor, List<Matrix4d> models) {
    float[] joints = new float[16 * models.size()];
    for (int joint = 0; joint < models.size(); joint++) {
      models.get(joint).get(joints, 16 * joint);
    }
    return new Frame(
        "p1", "", "", timestampUs, new Frame.Joints(anchor.get(new float[16]), joints));
  }
}
