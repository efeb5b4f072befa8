package org.bonestream.solve.arkit;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.bonestream.capture.Frame;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.joml.Matrix4d;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** Stands in for a phone: poses the shipped neutral skeleton, without the product's code. */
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

  /**
   * The parent of each joint that starts a branch, in Apple's sample robot. Every other joint is
   * the child of the one before it.
   */
  private static final Map<Integer, Integer> BRANCHES =
      Map.ofEntries(
          Map.entry(7, 1),
          Map.entry(12, 1),
          Map.entry(28, 22),
          Map.entry(33, 22),
          Map.entry(38, 22),
          Map.entry(43, 22),
          Map.entry(47, 18),
          Map.entry(54, 51),
          Map.entry(56, 54),
          Map.entry(57, 54),
          Map.entry(58, 51),
          Map.entry(59, 51),
          Map.entry(61, 59),
          Map.entry(62, 59),
          Map.entry(63, 18),
          Map.entry(72, 66),
          Map.entry(77, 66),
          Map.entry(82, 66),
          Map.entry(87, 66));

  final List<String> names = new ArrayList<>();
  final List<Integer> parents = new ArrayList<>();
  final List<Boolean> tracked = new ArrayList<>();

  /** Model matrices, which a test may change to make another device. */
  final List<Matrix4d> neutral = new ArrayList<>();

  FakeArkit() throws IOException {
    String table;
    try (InputStream in = FakeArkit.class.getResourceAsStream("neutral.txt")) {
      table = new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
    for (String line : table.lines().filter(line -> !line.startsWith("#")).toList()) {
      String[] words = line.split(" ", -1);
      double[] numbers = Arrays.stream(words).skip(1).mapToDouble(Double::parseDouble).toArray();
      int parent = BRANCHES.getOrDefault(names.size(), names.size() - 1);
      boolean hasRotation = numbers.length > 3;
      Matrix4d model =
          hasRotation
              ? new Matrix4d()
                  .rotation(
                      new Quaterniond(numbers[3], numbers[4], numbers[5], numbers[6]).normalize())
              : new Matrix4d(neutral.get(parent));
      names.add(words[0]);
      parents.add(parent);
      tracked.add(hasRotation);
      neutral.add(model.setTranslation(numbers[0] / 1000, numbers[1] / 1000, numbers[2] / 1000));
    }
  }

  /** The neutral skeleton as a file for {@code --arkit-neutral}, with named joints. */
  String neutralJson() throws IOException {
    ObjectMapper json = new ObjectMapper();
    ObjectNode file = json.createObjectNode();
    ArrayNode joints = file.putArray("joints");
    for (int joint = 0; joint < names.size(); joint++) {
      joints
          .addObject()
          .put("name", names.get(joint))
          .putPOJO("modelMatrixColumnMajor", neutral.get(joint).get(new double[16]));
    }
    return json.writeValueAsString(file);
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
