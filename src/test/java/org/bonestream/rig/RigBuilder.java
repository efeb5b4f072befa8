package org.bonestream.rig;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.bonestream.export.Motions;
import org.bonestream.skeleton.Bone;
import org.joml.Matrix4d;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Builds a synthetic humanoid in a T-pose, which tests rename, pose and reparent as real rigs are.
 */
final class RigBuilder {
  private static final double[][] ARM = {
    {.04, 1.42, 0}, {.17, 1.42, 0}, {.32, 1.42, 0}, {.47, 1.42, 0}, {.6, 1.42, 0}, {.73, 1.42, 0}
  };
  private static final double[][] LEG = {
    {.1, .92, 0}, {.1, .7, 0}, {.1, .49, 0}, {.1, .08, 0}, {.1, .02, .13}
  };

  private final Map<String, String> parents = new LinkedHashMap<>();
  private final Map<String, Matrix4d> worlds = new LinkedHashMap<>();
  private final Map<Bone, String> bones = new EnumMap<>(Bone.class);
  private UnaryOperator<String> naming = name -> name;

  /**
   * Names are separated by commas. A name of "-" leaves the joint out, and @ stands for the side.
   *
   * @param spine from the hips to the joint that carries the arms
   * @param neck up to the head
   * @param arm collar, upper arm, twist, forearm, twist, hand
   * @param leg thigh, twist, shin, foot, toes
   */
  RigBuilder(String sides, String spine, String neck, String arm, String leg) {
    List<String> trunk = List.of(spine.split(","));
    String chest = addChain(null, trunk, 0.97, 1.34);
    bones.put(Bone.HIPS, trunk.get(0));
    bones.put(Bone.CHEST, chest);
    bones.put(Bone.HEAD, addChain(chest, List.of(neck.split(",")), 1.48, 1.58));
    for (int side = 0; side < 2; side++) {
      String label = sides.split(",", -1)[side];
      String[] arms = addLimb(chest, arm.replace("@", label), ARM, side);
      String[] legs = addLimb(trunk.get(0), leg.replace("@", label), LEG, side);
      int upperArm = (side == 0 ? Bone.LEFT_UPPER_ARM : Bone.RIGHT_UPPER_ARM).ordinal();
      int thigh = (side == 0 ? Bone.LEFT_UPPER_LEG : Bone.RIGHT_UPPER_LEG).ordinal();
      for (int i = 0; i < 3; i++) {
        bones.put(Bone.ALL.get(upperArm + i), arms[1 + 2 * i]);
        bones.put(Bone.ALL.get(thigh + i), legs[i == 0 ? 0 : i + 1]);
      }
    }
  }

  static RigBuilder mixamo() {
    return new RigBuilder(
        "Left,Right",
        "Hips,Spine,Spine1,Spine2",
        "Neck,Head",
        "@Shoulder,@Arm,-,@ForeArm,-,@Hand",
        "@UpLeg,-,@Leg,@Foot,@ToeBase");
  }

  private String addChain(String parent, List<String> names, double from, double to) {
    String last = parent;
    for (int i = 0; i < names.size(); i++) {
      add(names.get(i), last, 0, from + (to - from) * i / Math.max(1, names.size() - 1), 0);
      last = names.get(i);
    }
    return last;
  }

  private String[] addLimb(String parent, String list, double[][] positions, int side) {
    String[] names = list.split(",", -1);
    String last = parent;
    for (int i = 0; i < names.length; i++) {
      if (!names[i].equals("-")) {
        add(names[i], last, (1 - 2 * side) * positions[i][0], positions[i][1], positions[i][2]);
        last = names[i];
      }
    }
    return names;
  }

  RigBuilder add(String name, String parent, double x, double y, double z) {
    worlds.put(name, new Matrix4d().translation(x, y, z));
    return reparent(name, parent);
  }

  RigBuilder reparent(String name, String parent) {
    parents.put(name, parent);
    return this;
  }

  /** Rotates a joint and its descendants about that joint, in world space. */
  RigBuilder rotate(String top, Quaterniond rotation) {
    Vector3d pivot = worlds.get(top).getTranslation(new Vector3d());
    Matrix4d about = new Matrix4d().translation(pivot).rotate(rotation).translate(pivot.negate());
    worlds.forEach(
        (name, world) -> world.mulLocal(isInSubtree(name, top) ? about : new Matrix4d()));
    return this;
  }

  /** Scales the thighs and shins of the T-pose, and leaves the hips where they are. */
  RigBuilder scaleLegs(double scale) {
    for (Bone end :
        List.of(Bone.LEFT_LOWER_LEG, Bone.LEFT_FOOT, Bone.RIGHT_LOWER_LEG, Bone.RIGHT_FOOT)) {
      String joint = bones.get(end);
      double length = worlds.get(parents.get(joint)).m31() - worlds.get(joint).m31();
      worlds.forEach(
          (name, world) ->
              world.translateLocal(0, isInSubtree(name, joint) ? (1 - scale) * length : 0, 0));
    }
    return this;
  }

  /** Gives every joint random axes, and moves none. */
  RigBuilder randomizeAxes(long seed) {
    Random random = new Random(seed);
    worlds.values().forEach(world -> world.rotate(Motions.randomRotation(random)));
    return this;
  }

  /** Puts a node with this transform above the whole rig. */
  RigBuilder wrapIn(String name, Matrix4d transform) {
    worlds.values().forEach(world -> world.mulLocal(transform));
    parents.replaceAll((child, parent) -> parent == null ? name : parent);
    worlds.put(name, transform);
    return reparent(name, null);
  }

  RigBuilder named(UnaryOperator<String> newNaming) {
    naming = newNaming;
    return this;
  }

  RigBuilder nameless() {
    return named(name -> "n" + new ArrayList<>(worlds.keySet()).indexOf(name));
  }

  String name(Bone bone) {
    return naming.apply(bones.get(bone));
  }

  private boolean isInSubtree(String name, String top) {
    return name != null && (name.equals(top) || isInSubtree(parents.get(name), top));
  }

  ObjectNode gltf() {
    ObjectNode gltf = new ObjectMapper().createObjectNode();
    gltf.putObject("asset").put("version", "2.0");
    ArrayNode roots = gltf.putArray("scenes").addObject().putArray("nodes");
    ArrayNode nodes = gltf.putArray("nodes");
    List<String> names = new ArrayList<>(worlds.keySet());
    names.forEach(name -> nodes.addObject().put("name", naming.apply(name)));
    for (int index = 0; index < names.size(); index++) {
      String parent = parents.get(names.get(index));
      Matrix4d local =
          parent == null ? new Matrix4d() : worlds.get(parent).invertAffine(new Matrix4d());
      Arrays.stream(local.mul(worlds.get(names.get(index))).get(new double[16]))
          .forEach(((ObjectNode) nodes.get(index)).putArray("matrix")::add);
      (parent == null
              ? roots
              : ((ObjectNode) nodes.get(names.indexOf(parent))).withArrayProperty("children"))
          .add(index);
    }
    return gltf;
  }

  Path write(Path folder) throws IOException {
    return Files.writeString(folder.resolve("rig.gltf"), gltf().toString());
  }

  /** Returns the rig as BVH in centimetres, with no frames. Only the joints' positions are kept. */
  String bvh() {
    return "HIERARCHY\n"
        + bvh(
            parents.keySet().stream()
                .filter(name -> parents.get(name) == null)
                .findFirst()
                .orElseThrow())
        + "MOTION\nFrames: 0\nFrame Time: 0.04\n";
  }

  private String bvh(String name) {
    String parent = parents.get(name);
    Vector3d offset = worlds.get(name).getTranslation(new Vector3d());
    if (parent != null) {
      offset.sub(worlds.get(parent).getTranslation(new Vector3d()));
    }
    StringBuilder text =
        new StringBuilder(parent == null ? "ROOT " : "JOINT ").append(naming.apply(name));
    text.append("\n{\nOFFSET " + 100 * offset.x + " " + 100 * offset.y + " " + 100 * offset.z);
    text.append("\nCHANNELS 3 Zrotation Xrotation Yrotation\n");
    parents.forEach(
        (child, childsParent) -> text.append(name.equals(childsParent) ? bvh(child) : ""));
    return text + "}\n";
  }
}
