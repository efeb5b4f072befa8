package org.bonestream.export;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.export.SkinnedMesh.Ring;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Matrix4d;
import org.joml.Matrix4dc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * A procedural mannequin of our own design, fitted to a skeleton's proportions. Its limbs are rigid
 * and meet in ball joints, so no twist can pinch them. The visor and the thumbs show which way the
 * head and the hands face.
 */
final class MannequinMesh {
  // Each row of a profile is a ring: its position as a fraction of the shape's length, its width
  // radius, its depth radius, and its offset along the depth axis. Lengths are centimetres on the
  // standard skeleton.
  private static final double[][] TRUNK = {
    {-.17, 0, 0, 0}, {-.14, 7, 6, 0}, {-.04, 14, 10, -.5}, {.08, 15.5, 10.8, -.5},
    {.22, 13.8, 9.6, 0}, {.36, 12.4, 8.8, .6}, {.52, 13.6, 10, 1.6}, {.7, 15.6, 11.6, 2.6},
    {.86, 16.4, 10.6, 2.2}, {.98, 14, 7.6, 1}, {1.05, 7, 5.4, .3}, {1.07, 0, 0, 0}
  };
  private static final double[][] HEAD = {
    {0, 0, 0, 5}, {.04, 3, 3.4, 4.6}, {.2, 5.8, 7.2, 2.8}, {.42, 7.4, 9.2, 1.4},
    {.64, 7.9, 9.8, .8}, {.83, 6.7, 8.4, .5}, {.96, 3.6, 4.6, .3}, {1, 0, 0, .3}
  };
  private static final double[][] THIGH = {
    {-.06, 0, 0, 0},
    {0, 5.6, 6, 0},
    {.14, 7.8, 8.4, .4},
    {.4, 7.5, 8.2, .8},
    {.75, 5.8, 6.3, .4},
    {.93, 4.9, 5.2, 0},
    {.97, 0, 0, 0}
  };
  private static final double[][] SHIN = {
    {.03, 0, 0, 0},
    {.07, 4.6, 4.8, 0},
    {.28, 5.4, 6, -1},
    {.52, 4.6, 5, -.6},
    {.8, 3.2, 3.5, 0},
    {.95, 3, 3.3, 0},
    {.98, 0, 0, 0}
  };
  private static final double[][] ARM = {
    {.04, 0, 0, 0},
    {.1, 4.3, 4.3, 0},
    {.32, 4.8, 4.7, 0},
    {.65, 4.1, 4.2, 0},
    {.92, 3.3, 3.4, 0},
    {.97, 0, 0, 0}
  };
  private static final double[][] FOREARM = {
    {.03, 0, 0, 0},
    {.09, 3.3, 3.4, 0},
    {.3, 3.8, 4, 0},
    {.68, 2.7, 3.1, 0},
    {.94, 2.1, 2.6, 0},
    {.98, 0, 0, 0}
  };
  private static final double[][] HAND = {
    {.04, 0, 0, 0},
    {.1, 1.7, 2.7, 0},
    {.32, 1.8, 4.1, 0},
    {.56, 1.5, 4.3, 0},
    {.86, 1, 3.3, .2},
    {.97, .6, 1.8, .3},
    {1, 0, 0, .3}
  };
  private static final double[][] BALL = {
    {0, 0, 0, 0},
    {.067, .5, .5, 0},
    {.25, .866, .866, 0},
    {.5, 1, 1, 0},
    {.75, .866, .866, 0},
    {.933, .5, .5, 0},
    {1, 0, 0, 0}
  };
  private static final double[][] ROD = {
    {-.1, 0, 0, 0}, {0, 1, 1, 0}, {.9, .9, .9, 0}, {1, .5, .5, 0}, {1.03, 0, 0, 0}
  };

  /**
   * The foot's rings from heel to toe: centimetres ahead of the ankle, half width in centimetres,
   * and height as a fraction of the ankle's.
   */
  private static final double[][] FOOT = {
    {-6.5, 0, .4},
    {-5.5, 2.6, .62},
    {-1, 3.9, .98},
    {4, 4.2, .84},
    {11, 4.8, .46},
    {16.5, 3.8, .3},
    {18.5, 0, .2}
  };

  private static final Vector3dc UP = new Vector3d(0, 1, 0);
  private static final Vector3dc FORWARD = new Vector3d(0, 0, 1);

  private final SkinnedMesh shell = new SkinnedMesh();
  private final SkinnedMesh trim = new SkinnedMesh();
  private final Skeleton skeleton;

  /** The metres that one centimetre of the profiles stands for on this skeleton. */
  private final double metersPerUnit;

  private MannequinMesh(Skeleton skeleton) {
    this.skeleton = skeleton;
    metersPerUnit =
        0.01 * restPosition(Bone.HEAD).y / Skeleton.STANDARD.rest()[3 * Bone.HEAD.ordinal() + 1];
  }

  static MannequinMesh on(Skeleton skeleton) {
    MannequinMesh mannequin = new MannequinMesh(skeleton);
    mannequin.addTrunk();
    mannequin.addHead();
    mannequin.addArm(Bone.LEFT_UPPER_ARM, Bone.LEFT_LOWER_ARM, Bone.LEFT_HAND, 1);
    mannequin.addArm(Bone.RIGHT_UPPER_ARM, Bone.RIGHT_LOWER_ARM, Bone.RIGHT_HAND, -1);
    mannequin.addLeg(Bone.LEFT_UPPER_LEG, Bone.LEFT_LOWER_LEG, Bone.LEFT_FOOT);
    mannequin.addLeg(Bone.RIGHT_UPPER_LEG, Bone.RIGHT_LOWER_LEG, Bone.RIGHT_FOOT);
    return mannequin;
  }

  /**
   * Adds the mannequin to a file that has no mesh yet.
   *
   * @param nodes the node of each bone; bones may share one
   * @param bindMatrices the model-space transform of each of those nodes in the T-pose
   */
  void addTo(GlbBuilder glb, int[] nodes, Matrix4dc[] bindMatrices) {
    List<Integer> jointNodes = new ArrayList<>();
    List<Matrix4dc> jointBindMatrices = new ArrayList<>();
    int[] joints = new int[Bone.COUNT];
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      if (!jointNodes.contains(nodes[bone])) {
        jointNodes.add(nodes[bone]);
        jointBindMatrices.add(bindMatrices[bone]);
      }
      joints[bone] = jointNodes.indexOf(nodes[bone]);
    }
    ByteBuffer inverseBindMatrices = GlbBuilder.buffer(16 * Float.BYTES * jointNodes.size());
    for (Matrix4dc matrix : jointBindMatrices) {
      for (double value : matrix.invertAffine(new Matrix4d()).get(new double[16])) {
        inverseBindMatrices.putFloat((float) value);
      }
    }
    ObjectNode skin = glb.list("skins").addObject();
    jointNodes.forEach(skin.putArray("joints")::add);
    skin.put(
        "inverseBindMatrices",
        glb.addArray(inverseBindMatrices, GlbBuilder.FLOAT, "MAT4", jointNodes.size(), 0));
    ArrayNode primitives = glb.list("meshes").addObject().putArray("primitives");
    shell.addTo(glb, primitives, addMaterial(glb, "shell", 0.74, 0.7, 0.62), joints);
    trim.addTo(glb, primitives, addMaterial(glb, "trim", 0.02, 0.13, 0.17), joints);
    glb.addNode("figure", -1).put("mesh", 0).put("skin", 0);
  }

  private static int addMaterial(
      GlbBuilder glb, String name, double red, double green, double blue) {
    ObjectNode surface =
        glb.list("materials").addObject().put("name", name).putObject("pbrMetallicRoughness");
    surface.put("metallicFactor", 0).put("roughnessFactor", 0.5);
    surface.putArray("baseColorFactor").add(red).add(green).add(blue).add(1);
    return glb.list("materials").size() - 1;
  }

  private void addTrunk() {
    Vector3d shoulders =
        restPosition(Bone.LEFT_UPPER_ARM).lerp(restPosition(Bone.RIGHT_UPPER_ARM), 0.5);
    List<Ring> rigid = rings(Bone.HIPS, restPosition(Bone.HIPS), shoulders, TRUNK, metersPerUnit);
    List<Ring> blended = new ArrayList<>();
    for (int i = 0; i < TRUNK.length; i++) {
      // The ring is skinned to the hips at 0, to the spine at 1 and to the chest at 2.
      double position = Math.max(0, Math.min(2, (TRUNK[i][0] - 0.06) / 0.38));
      Bone lower = position < 1 ? Bone.HIPS : Bone.SPINE;
      Bone upper = position < 1 ? Bone.SPINE : Bone.CHEST;
      Ring ring = rigid.get(i);
      double weight = position < 1 ? position : position - 1;
      blended.add(
          new Ring(ring.center(), ring.widthAxis(), ring.depthAxis(), lower, upper, weight));
    }
    shell.add(blended);
  }

  private void addHead() {
    Vector3d base = restPosition(Bone.NECK).fma(-2 * metersPerUnit, UP);
    trim.add(
        rings(
            Bone.NECK,
            base,
            restPosition(Bone.HEAD).fma(2 * metersPerUnit, UP),
            ROD,
            4.6 * metersPerUnit));
    Vector3d chin = restPosition(Bone.HEAD).fma(-5.5 * metersPerUnit, UP);
    shell.add(
        rings(
            Bone.HEAD,
            chin,
            restPosition(Bone.HEAD).fma(18 * metersPerUnit, UP),
            HEAD,
            metersPerUnit));
    Vector3d eyes =
        restPosition(Bone.HEAD).fma(7 * metersPerUnit, UP).fma(5.6 * metersPerUnit, FORWARD);
    addBall(Bone.HEAD, eyes, 3.2, 6.8);
  }

  private void addArm(Bone upper, Bone lower, Bone hand, int side) {
    addLimb(upper, lower, ARM, 5.4);
    addLimb(lower, hand, FOREARM, 3.6);
    addBall(hand, restPosition(hand), 2.5, 2.5);
    shell.add(
        rings(
            hand,
            restPosition(hand),
            restPosition(hand).add(18 * side * metersPerUnit, 0, 0),
            HAND,
            metersPerUnit));
    Vector3d thumb = restPosition(hand).add(4 * side * metersPerUnit, 0, 2 * metersPerUnit);
    Vector3d tip =
        restPosition(hand).add(10 * side * metersPerUnit, -1.5 * metersPerUnit, 7 * metersPerUnit);
    shell.add(rings(hand, thumb, tip, ROD, 1.3 * metersPerUnit));
  }

  private void addLeg(Bone upper, Bone lower, Bone foot) {
    addLimb(upper, lower, THIGH, 6.6);
    addLimb(lower, foot, SHIN, 5.1);
    Vector3d ankle = restPosition(foot);
    addBall(foot, ankle, 3.6, 3.6);
    List<Ring> rings = new ArrayList<>();
    for (double[] row : FOOT) {
      double radius = Math.max(ankle.y, 4 * metersPerUnit) * row[2] / 2;
      Vector3d center = new Vector3d(ankle.x, radius, ankle.z + row[0] * metersPerUnit);
      Vector3d widthAxis = new Vector3d(row[1] * metersPerUnit, 0, 0);
      rings.add(new Ring(center, widthAxis, new Vector3d(0, radius, 0), foot, foot, 0));
    }
    shell.add(rings);
  }

  private void addLimb(Bone bone, Bone end, double[][] profile, double ballRadius) {
    addBall(bone, restPosition(bone), ballRadius, ballRadius);
    shell.add(rings(bone, restPosition(bone), restPosition(end), profile, metersPerUnit));
  }

  private void addBall(
      Bone bone, Vector3dc center, double verticalRadius, double horizontalRadius) {
    Vector3d bottom = center.fma(-verticalRadius * metersPerUnit, UP, new Vector3d());
    Vector3d top = center.fma(verticalRadius * metersPerUnit, UP, new Vector3d());
    trim.add(rings(bone, bottom, top, BALL, horizontalRadius * metersPerUnit));
  }

  /** Lays a profile from one point to another, with its depth axis as near to +Z as it can be. */
  private static List<Ring> rings(
      Bone bone, Vector3dc from, Vector3dc to, double[][] profile, double scale) {
    Vector3d along = to.sub(from, new Vector3d());
    Vector3d widthAxis = FORWARD.cross(along, new Vector3d());
    Vector3d depthAxis = new Vector3d(FORWARD);
    if (widthAxis.lengthSquared() > 1e-12) {
      along.cross(widthAxis.normalize(), depthAxis).normalize();
    }
    List<Ring> rings = new ArrayList<>();
    for (double[] row : profile) {
      rings.add(
          new Ring(
              new Vector3d(from).fma(row[0], along).fma(row[3] * scale, depthAxis),
              widthAxis.mul(row[1] * scale, new Vector3d()),
              depthAxis.mul(row[2] * scale, new Vector3d()),
              bone,
              bone,
              0));
    }
    return rings;
  }

  private Vector3d restPosition(Bone bone) {
    return skeleton.restPosition(bone.ordinal(), new Vector3d());
  }
}
