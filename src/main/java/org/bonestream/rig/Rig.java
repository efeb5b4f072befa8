package org.bonestream.rig;

import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.FileErrors;
import org.bonestream.rig.mapping.BoneFinder;
import org.bonestream.rig.mapping.BoneMapFile;
import org.bonestream.rig.mapping.Facing;
import org.bonestream.rig.mapping.Humanoid;
import org.bonestream.rig.reader.GltfModel;
import org.bonestream.rig.reader.RigFile;
import org.bonestream.rig.reader.RigFiles;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.Node;
import org.bonestream.rig.scene.WorldPose;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Matrix4d;
import org.joml.Quaterniond;
import org.jspecify.annotations.Nullable;

/**
 * A user's humanoid, ready to be moved. It needs its files no more and never changes, so it can
 * travel with a job and be shared by threads. Nodes are numbered as in its file.
 */
public final class Rig implements Serializable {
  private static final long serialVersionUID = 1;

  /** The cosine of half of 5 degrees: joints that differ by more are in another pose. */
  private static final double SAME_POSE = 0.99905;

  /** The file's own rest pose, in its own space and units. */
  final WorldPose rest;

  /** In model space and metres. */
  final WorldPose tPose;

  final Humanoid body;
  final Sole sole;
  final Map<Integer, BoneDriver> drives;
  final double metresPerUnit;

  private final @Nullable GltfModel model;
  private final List<String> names = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private final int[] turned;
  private final int[] moved;

  private Rig(RigFile file, Map<HumanoidBone, Integer> mapped) {
    model = file.model();
    rest = new WorldPose(file.nodes(), Map.of());
    WorldPose other = new WorldPose(file.nodes(), file.otherPose());
    Map<HumanoidBone, Integer> bones =
        BoneFinder.find(
            List.of(rest, other),
            file.stated(),
            mapped,
            how -> notes.add("found its bones " + how));
    Humanoid found = new Humanoid(rest, bones);
    tPose = new WorldPose(file.nodes(), standing(found, other, file.otherPose()));
    Facing facing = new Facing(tPose, bones);
    if (!facing.stands()) {
      throw new BadInputException(
          "it does not stand upright at rest; check its bones, or name them in a file for --rig-map");
    }
    boolean mirrored = mapped.isEmpty() && facing.toesAhead() < -0.1;
    if (mirrored) {
      notes.add("its toes point backwards if its sides are as named, so they were swapped");
    }
    body = mirrored ? new Humanoid(rest, Facing.mirrored(bones)) : found;
    metresPerUnit = model == null ? unit() : 1;
    sole = TPose.strike(tPose, body, metresPerUnit, file.skins());
    drives = BoneDriver.of(body, tPose);
    List<Integer> carried = body.tree().subtree(body.at(HumanoidBone.HIPS));
    turned = carried.stream().filter(this::turns).mapToInt(node -> node).toArray();
    moved = carried.stream().filter(this::moves).mapToInt(node -> node).toArray();
    nameNodes();
    noteStretch();
  }

  /**
   * Reads a GLB, glTF, VRM or BVH file.
   *
   * @param map a file that names humanoid bones, or null
   * @throws BadInputException naming the file and what is wrong with it
   */
  public static Rig load(Path file, @Nullable Path map) {
    RigFile read;
    try {
      read = RigFiles.read(file);
    } catch (IOException e) {
      throw FileErrors.refusal(file, e);
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
    Map<HumanoidBone, Integer> mapped =
        map == null ? Map.of() : BoneMapFile.read(map, read.nodes());
    try {
      return new Rig(read, mapped);
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
  }

  /** The world rotations that the T-pose starts from; empty where the rest pose will do. */
  private Map<Integer, Quaterniond> standing(
      Humanoid found, WorldPose other, Map<Integer, Quaterniond> given) {
    boolean restStands = new Facing(rest, found.bones()).stands();
    boolean posed =
        found.bones().values().stream()
            .filter(node -> node != found.at(HumanoidBone.HIPS))
            .anyMatch(node -> Math.abs(local(rest, node).dot(local(other, node))) < SAME_POSE);
    if ((restStands && (model == null || !posed)) || !new Facing(other, found.bones()).stands()) {
      return Map.of();
    }
    notes.add(
        model == null
            ? "it does not stand with its channels at zero, so its first frame was taken as standing"
            : "its nodes are posed, so its T-pose was made from its skin's bind pose");
    Map<Integer, Quaterniond> rotations = new TreeMap<>(given);
    rotations.keySet().retainAll(new HashSet<>(found.tree().subtree(found.at(HumanoidBone.HIPS))));
    return rotations;
  }

  private static Quaterniond local(WorldPose pose, int node) {
    int parent = pose.tree.parent(node);
    Quaterniond above = parent < 0 ? new Quaterniond() : new Quaterniond(pose.rotations[parent]);
    return above.conjugate().mul(pose.rotations[node]);
  }

  /** BVH states no unit: it is a metric one that gives human legs, or else legs are 0.9 m. */
  private double unit() {
    int knee = body.at(HumanoidBone.LEFT_LOWER_LEG);
    double leg =
        rest.distance(body.at(HumanoidBone.LEFT_UPPER_LEG), knee)
            + rest.distance(knee, body.at(HumanoidBone.LEFT_FOOT));
    for (double unit : new double[] {1, 0.1, 0.01, 0.001}) {
      if (leg * unit > 0.45 && leg * unit < 1.3) {
        return unit;
      }
    }
    notes.add("its unit is not a metric one, so its legs were taken to be 0.9 m long");
    return 0.9 / leg;
  }

  private boolean moves(int node) {
    return node == body.at(HumanoidBone.HIPS) || body.tree().parent(node) != rest.tree.parent(node);
  }

  private boolean turns(int node) {
    return drives.containsKey(node)
        || moves(node)
        || Math.abs(local(rest, node).dot(local(tPose, node))) < 1 - 1e-7;
  }

  private void nameNodes() {
    Set<String> taken = new HashSet<>();
    names.addAll(rest.nodes.stream().map(Node::name).toList());
    // Bones keep their names before meshes that share them do.
    for (boolean joints : new boolean[] {true, false}) {
      for (int node = 0; node < names.size(); node++) {
        if (rest.nodes.get(node).joint() == joints) {
          String name = names.get(node).isBlank() ? "node_" + node : names.get(node);
          while (!taken.add(name)) {
            name += "_" + node;
          }
          names.set(node, name);
        }
      }
    }
  }

  private void noteStretch() {
    rest.tree.order().stream()
        .filter(node -> rest.nodes.get(node).isStretched())
        .filter(
            node ->
                body.bones().values().stream()
                    .anyMatch(bone -> bone != (int) node && rest.tree.isUnder(bone, node)))
        .findFirst()
        .ifPresent(
            node ->
                notes.add(
                    "'"
                        + name(node)
                        + "' is scaled unevenly, which skews the motion; apply its scale before exporting"));
  }

  /** What was concluded about the rig, as clauses. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  /** Null for a BVH skeleton. */
  public @Nullable GltfModel model() {
    return model;
  }

  /** The node's name, made unique. */
  public String name(int node) {
    return names.get(node);
  }

  /** The nodes whose rotations a take sets, parents first. The first is the hips. */
  public int[] turned() {
    return turned.clone();
  }

  /** The nodes whose translations a take sets: the hips, and bones that do not hang from them. */
  public int[] moved() {
    return moved.clone();
  }

  /** A node's rotation, translation and scale at rest: 4, 3 and 3 numbers. */
  public double[] restTransform(int node) {
    Node own = rest.nodes.get(node);
    Quaterniond q = own.rotation();
    return new double[] {
      q.x,
      q.y,
      q.z,
      q.w,
      own.translation().x,
      own.translation().y,
      own.translation().z,
      own.scale().x,
      own.scale().y,
      own.scale().z
    };
  }

  /** The node that stands nearest for one of the 17 bones. Bones may share one. */
  public int node(Bone bone) {
    List<Integer> spine = body.spine();
    return switch (bone) {
      case SPINE -> spine.get((spine.size() - 1) / 2);
      case CHEST -> spine.get(spine.size() - 1);
      case NECK -> body.neck().get(0);
      default -> body.at(HumanoidBone.valueOf(bone.name()));
    };
  }

  /** The rig's proportions in the T-pose. */
  public Skeleton skeleton() {
    double[] joints = new double[3 * Bone.COUNT];
    for (int at = 0; at < joints.length; at++) {
      joints[at] = tPose.positions[node(Bone.ALL.get(at / 3))].get(at % 3);
    }
    joints[1] = tPose.positions[node(Bone.LEFT_UPPER_LEG)].y;
    return new Skeleton(joints);
  }

  /** Where a node is in the T-pose, in model space, without its scale. */
  public Matrix4d tPose(int node) {
    return new Matrix4d().translation(tPose.positions[node]).rotate(tPose.rotations[node]);
  }
}
