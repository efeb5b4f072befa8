package org.bonestream.rig;

import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.FileErrors;
import org.bonestream.rig.mapping.BoneFinder;
import org.bonestream.rig.mapping.BoneMapFile;
import org.bonestream.rig.mapping.Humanoid;
import org.bonestream.rig.mapping.RigOrientation;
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
import org.joml.Quaterniondc;
import org.jspecify.annotations.Nullable;

/**
 * A user's humanoid rig, prepared for retargeting. It is immutable and no longer needs its files,
 * so it can be serialized with a job and shared by threads. Nodes are numbered as in its file.
 */
public final class Rig implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * The quaternion dot product of two rotations 5 degrees apart. A joint that differs by more
   * between two poses counts as posed.
   */
  private static final double SAME_POSE_COSINE = 0.99905;

  /** The file's own rest pose, in its own space and units. */
  final WorldPose restPose;

  /** The T-pose, in model space and metres. */
  final WorldPose tPose;

  final Humanoid humanoid;
  final Sole sole;
  final Map<Integer, BoneDriver> drivers;
  final double metersPerUnit;

  private final @Nullable GltfModel model;
  private final List<String> names = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private final int[] rotatedNodes;
  private final int[] translatedNodes;

  private Rig(RigFile file, Map<HumanoidBone, Integer> mapped) {
    model = file.model();
    restPose = new WorldPose(file.nodes(), Map.of());
    WorldPose alternatePose = new WorldPose(file.nodes(), file.alternatePose());
    Map<HumanoidBone, Integer> bones =
        BoneFinder.find(
            List.of(restPose, alternatePose),
            file.declaredBones(),
            mapped,
            how -> notes.add("found its bones " + how));
    Humanoid found = new Humanoid(restPose, bones);
    tPose =
        new WorldPose(file.nodes(), standingRotations(found, alternatePose, file.alternatePose()));
    RigOrientation orientation = new RigOrientation(tPose, bones);
    if (!orientation.isStanding()) {
      throw new BadInputException(
          "it does not stand upright at rest; check its bones, or name them in a file for --rig-map");
    }
    boolean mirrored = mapped.isEmpty() && orientation.toeForwardOffset() < -0.1;
    if (mirrored) {
      notes.add("its toes point backwards if its sides are as named, so they were swapped");
    }
    humanoid = mirrored ? new Humanoid(restPose, RigOrientation.mirrored(bones)) : found;
    metersPerUnit = model == null ? inferMetersPerUnit() : 1;
    sole = TPose.apply(tPose, humanoid, metersPerUnit, file.skins());
    drivers = BoneDriver.of(humanoid, tPose);
    List<Integer> underHips = humanoid.tree().subtree(humanoid.node(HumanoidBone.HIPS));
    rotatedNodes =
        underHips.stream().filter(this::needsRotationTrack).mapToInt(node -> node).toArray();
    translatedNodes =
        underHips.stream().filter(this::needsTranslationTrack).mapToInt(node -> node).toArray();
    assignUniqueNames();
    noteNonUniformScale();
  }

  /**
   * Reads a GLB, glTF, VRM or BVH file.
   *
   * @param map a file that names humanoid bones, or null
   * @throws BadInputException naming the file and what is wrong with it
   */
  public static Rig load(Path file, @Nullable Path map) {
    RigFile rigFile;
    try {
      rigFile = RigFiles.read(file);
    } catch (IOException e) {
      throw FileErrors.refusal(file, e);
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
    Map<HumanoidBone, Integer> mapped =
        map == null ? Map.of() : BoneMapFile.read(map, rigFile.nodes());
    try {
      return new Rig(rigFile, mapped);
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
  }

  /**
   * Chooses the standing pose that the T-pose is made from. Returns the world rotations that
   * override the rest pose, or none if the rest pose will do.
   */
  private Map<Integer, Quaterniond> standingRotations(
      Humanoid found, WorldPose alternatePose, Map<Integer, Quaterniond> alternateRotations) {
    boolean restStands = new RigOrientation(restPose, found.bones()).isStanding();
    boolean posed =
        found.bones().values().stream()
            .filter(node -> node != found.node(HumanoidBone.HIPS))
            .anyMatch(
                node ->
                    Math.abs(localRotation(restPose, node).dot(localRotation(alternatePose, node)))
                        < SAME_POSE_COSINE);
    if ((restStands && (model == null || !posed))
        || !new RigOrientation(alternatePose, found.bones()).isStanding()) {
      return Map.of();
    }
    notes.add(
        model == null
            ? "it does not stand with its channels at zero, so its first frame was taken as standing"
            : "its nodes are posed, so its T-pose was made from its skin's bind pose");
    Map<Integer, Quaterniond> rotations = new TreeMap<>(alternateRotations);
    rotations
        .keySet()
        .retainAll(new HashSet<>(found.tree().subtree(found.node(HumanoidBone.HIPS))));
    return rotations;
  }

  private static Quaterniond localRotation(WorldPose pose, int node) {
    int parent = pose.tree().parent(node);
    Quaterniond parentRotation =
        parent < 0 ? new Quaterniond() : new Quaterniond(pose.rotation(parent));
    return parentRotation.conjugate().mul(pose.rotation(node));
  }

  /**
   * BVH states no unit. This takes the metric unit that gives legs of a human length, or else the
   * scale that makes them 0.9 m long.
   */
  private double inferMetersPerUnit() {
    int knee = humanoid.node(HumanoidBone.LEFT_LOWER_LEG);
    double legLength =
        restPose.distance(humanoid.node(HumanoidBone.LEFT_UPPER_LEG), knee)
            + restPose.distance(knee, humanoid.node(HumanoidBone.LEFT_FOOT));
    for (double unit : new double[] {1, 0.1, 0.01, 0.001}) {
      if (legLength * unit > 0.45 && legLength * unit < 1.3) {
        return unit;
      }
    }
    notes.add("its unit is not a metric one, so its legs were taken to be 0.9 m long");
    return 0.9 / legLength;
  }

  private boolean needsTranslationTrack(int node) {
    return node == humanoid.node(HumanoidBone.HIPS)
        || humanoid.tree().parent(node) != restPose.tree().parent(node);
  }

  private boolean needsRotationTrack(int node) {
    return drivers.containsKey(node)
        || needsTranslationTrack(node)
        || Math.abs(localRotation(restPose, node).dot(localRotation(tPose, node))) < 1 - 1e-7;
  }

  private void assignUniqueNames() {
    Set<String> used = new HashSet<>();
    names.addAll(restPose.nodes().stream().map(Node::name).toList());
    // Joints come first, so a joint keeps a name that it shares with a mesh.
    for (boolean joints : new boolean[] {true, false}) {
      for (int node = 0; node < names.size(); node++) {
        if (restPose.node(node).joint() == joints) {
          String name = names.get(node).isBlank() ? "node_" + node : names.get(node);
          while (!used.add(name)) {
            name += "_" + node;
          }
          names.set(node, name);
        }
      }
    }
  }

  private void noteNonUniformScale() {
    restPose.tree().breadthFirst().stream()
        .filter(node -> restPose.node(node).hasNonUniformScale())
        .filter(
            node ->
                humanoid.bones().values().stream()
                    .anyMatch(
                        bone -> bone != (int) node && restPose.tree().isInSubtree(bone, node)))
        .findFirst()
        .ifPresent(
            node ->
                notes.add(
                    "'"
                        + name(node)
                        + "' is scaled unevenly, which skews the motion; apply its scale before exporting"));
  }

  /** Returns what was inferred about the rig, as clauses of a message to the user. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  /** Returns a hash of the moving nodes' names, their T-pose and the bones that they stand for. */
  public long fingerprint() {
    long hash = Double.hashCode(sole.depth());
    for (int node : rotatedNodes) {
      hash = 31 * hash + name(node).hashCode();
      hash = 31 * hash + Arrays.hashCode(tPose(node).get(new double[16]));
    }
    for (Bone bone : Bone.ALL) {
      hash = 31 * hash + node(bone);
    }
    return hash;
  }

  /** Returns the rig's glTF model, or null for a BVH skeleton. */
  public @Nullable GltfModel model() {
    return model;
  }

  /** The node's name, made unique. */
  public String name(int node) {
    return names.get(node);
  }

  /** Returns the nodes that get a rotation track, parents first. The first is the hips. */
  public int[] rotatedNodes() {
    return rotatedNodes.clone();
  }

  /**
   * Returns the nodes that get a translation track: the hips, and every node that follows another
   * parent than it has in the file.
   */
  public int[] translatedNodes() {
    return translatedNodes.clone();
  }

  /** Returns a node's local rotation (x, y, z, w), translation and scale at rest: 10 numbers. */
  public double[] restTransform(int node) {
    Node restNode = restPose.node(node);
    Quaterniondc q = restNode.rotation();
    return new double[] {
      q.x(),
      q.y(),
      q.z(),
      q.w(),
      restNode.translation().x(),
      restNode.translation().y(),
      restNode.translation().z(),
      restNode.scale().x(),
      restNode.scale().y(),
      restNode.scale().z()
    };
  }

  /** Returns the node that best matches one of the 17 bones. Several bones may share a node. */
  public int node(Bone bone) {
    List<Integer> spine = humanoid.spine();
    return switch (bone) {
      case SPINE -> spine.get((spine.size() - 1) / 2);
      case CHEST -> spine.get(spine.size() - 1);
      case NECK -> humanoid.neck().get(0);
      default -> humanoid.node(HumanoidBone.valueOf(bone.name()));
    };
  }

  /** The rig's proportions in the T-pose. */
  public Skeleton skeleton() {
    double[] joints = new double[3 * Bone.COUNT];
    for (int i = 0; i < joints.length; i++) {
      joints[i] = tPose.position(node(Bone.ALL.get(i / 3))).get(i % 3);
    }
    joints[1] = tPose.position(node(Bone.LEFT_UPPER_LEG)).y();
    return new Skeleton(joints);
  }

  /** Returns a node's transform in the T-pose, in model space and metres, without its scale. */
  public Matrix4d tPose(int node) {
    return new Matrix4d().translation(tPose.position(node)).rotate(tPose.rotation(node));
  }
}
