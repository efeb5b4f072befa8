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
 * A mannequin cut to a skeleton's proportions. Its limbs are rigid and meet in balls, so no twist
 * can pinch them; the visor and the thumbs show which way the head and the hands are turned.
 */
final class MannequinMesh {
  // Each row is a ring: how far along the shape, its two radii, and its shift along the second.
  // Lengths are centimetres on the standard skeleton.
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

  /** From heel to toe: centimetres ahead of the ankle, half width, and share of its height. */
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
  private static final Vector3dc AHEAD = new Vector3d(0, 0, 1);

  private final SkinnedMesh shell = new SkinnedMesh();
  private final SkinnedMesh trim = new SkinnedMesh();
  private final Skeleton skeleton;

  /** Metres in one centimetre of the tables. */
  private final double unit;

  private MannequinMesh(Skeleton skeleton) {
    this.skeleton = skeleton;
    unit = 0.01 * at(Bone.HEAD).y / Skeleton.STANDARD.rest()[3 * Bone.HEAD.ordinal() + 1];
  }

  static MannequinMesh on(Skeleton skeleton) {
    MannequinMesh figure = new MannequinMesh(skeleton);
    figure.trunk();
    figure.head();
    figure.arm(Bone.LEFT_UPPER_ARM, Bone.LEFT_LOWER_ARM, Bone.LEFT_HAND, 1);
    figure.arm(Bone.RIGHT_UPPER_ARM, Bone.RIGHT_LOWER_ARM, Bone.RIGHT_HAND, -1);
    figure.leg(Bone.LEFT_UPPER_LEG, Bone.LEFT_LOWER_LEG, Bone.LEFT_FOOT);
    figure.leg(Bone.RIGHT_UPPER_LEG, Bone.RIGHT_LOWER_LEG, Bone.RIGHT_FOOT);
    return figure;
  }

  /**
   * Adds the figure to a file that has no mesh yet.
   *
   * @param nodes the node that carries each bone; bones may share one
   * @param bind where each of those nodes is in the T-pose
   */
  void addTo(Glb glb, int[] nodes, Matrix4dc[] bind) {
    List<Integer> listed = new ArrayList<>();
    List<Matrix4dc> listedBind = new ArrayList<>();
    int[] joints = new int[Bone.COUNT];
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      if (!listed.contains(nodes[bone])) {
        listed.add(nodes[bone]);
        listedBind.add(bind[bone]);
      }
      joints[bone] = listed.indexOf(nodes[bone]);
    }
    ByteBuffer inverses = Glb.buffer(16 * Float.BYTES * listed.size());
    for (Matrix4dc matrix : listedBind) {
      for (double value : matrix.invertAffine(new Matrix4d()).get(new double[16])) {
        inverses.putFloat((float) value);
      }
    }
    ObjectNode skin = glb.list("skins").addObject();
    listed.forEach(skin.putArray("joints")::add);
    skin.put("inverseBindMatrices", glb.addArray(inverses, Glb.FLOAT, "MAT4", listed.size(), 0));
    ArrayNode primitives = glb.list("meshes").addObject().putArray("primitives");
    shell.addTo(glb, primitives, material(glb, "shell", 0.74, 0.7, 0.62), joints);
    trim.addTo(glb, primitives, material(glb, "trim", 0.02, 0.13, 0.17), joints);
    glb.addNode("figure", -1).put("mesh", 0).put("skin", 0);
  }

  private static int material(Glb glb, String name, double red, double green, double blue) {
    ObjectNode surface =
        glb.list("materials").addObject().put("name", name).putObject("pbrMetallicRoughness");
    surface.put("metallicFactor", 0).put("roughnessFactor", 0.5);
    surface.putArray("baseColorFactor").add(red).add(green).add(blue).add(1);
    return glb.list("materials").size() - 1;
  }

  private void trunk() {
    Vector3d shoulders = at(Bone.LEFT_UPPER_ARM).lerp(at(Bone.RIGHT_UPPER_ARM), 0.5);
    List<Ring> plain = rings(Bone.HIPS, at(Bone.HIPS), shoulders, TRUNK, unit);
    List<Ring> bending = new ArrayList<>();
    for (int i = 0; i < TRUNK.length; i++) {
      // 0 is all hips, 1 all spine and 2 all chest.
      double place = Math.max(0, Math.min(2, (TRUNK[i][0] - 0.06) / 0.38));
      Bone lower = place < 1 ? Bone.HIPS : Bone.SPINE;
      Bone upper = place < 1 ? Bone.SPINE : Bone.CHEST;
      Ring ring = plain.get(i);
      double share = place < 1 ? place : place - 1;
      bending.add(new Ring(ring.centre(), ring.across(), ring.deep(), lower, upper, share));
    }
    shell.add(bending);
  }

  private void head() {
    Vector3d base = at(Bone.NECK).fma(-2 * unit, UP);
    trim.add(rings(Bone.NECK, base, at(Bone.HEAD).fma(2 * unit, UP), ROD, 4.6 * unit));
    Vector3d chin = at(Bone.HEAD).fma(-5.5 * unit, UP);
    shell.add(rings(Bone.HEAD, chin, at(Bone.HEAD).fma(18 * unit, UP), HEAD, unit));
    Vector3d eyes = at(Bone.HEAD).fma(7 * unit, UP).fma(5.6 * unit, AHEAD);
    ball(Bone.HEAD, eyes, 3.2, 6.8);
  }

  private void arm(Bone upper, Bone lower, Bone hand, int side) {
    limb(upper, lower, ARM, 5.4);
    limb(lower, hand, FOREARM, 3.6);
    ball(hand, at(hand), 2.5, 2.5);
    shell.add(rings(hand, at(hand), at(hand).add(18 * side * unit, 0, 0), HAND, unit));
    Vector3d thumb = at(hand).add(4 * side * unit, 0, 2 * unit);
    Vector3d tip = at(hand).add(10 * side * unit, -1.5 * unit, 7 * unit);
    shell.add(rings(hand, thumb, tip, ROD, 1.3 * unit));
  }

  private void leg(Bone upper, Bone lower, Bone foot) {
    limb(upper, lower, THIGH, 6.6);
    limb(lower, foot, SHIN, 5.1);
    Vector3d ankle = at(foot);
    ball(foot, ankle, 3.6, 3.6);
    List<Ring> rings = new ArrayList<>();
    for (double[] row : FOOT) {
      double radius = Math.max(ankle.y, 4 * unit) * row[2] / 2;
      Vector3d centre = new Vector3d(ankle.x, radius, ankle.z + row[0] * unit);
      Vector3d across = new Vector3d(row[1] * unit, 0, 0);
      rings.add(new Ring(centre, across, new Vector3d(0, radius, 0), foot, foot, 0));
    }
    shell.add(rings);
  }

  private void limb(Bone bone, Bone end, double[][] profile, double ballRadius) {
    ball(bone, at(bone), ballRadius, ballRadius);
    shell.add(rings(bone, at(bone), at(end), profile, unit));
  }

  private void ball(Bone bone, Vector3dc centre, double upright, double level) {
    Vector3d bottom = centre.fma(-upright * unit, UP, new Vector3d());
    Vector3d top = centre.fma(upright * unit, UP, new Vector3d());
    trim.add(rings(bone, bottom, top, BALL, level * unit));
  }

  /** A shape from one point to another, whose second radius points as nearly ahead as it can. */
  private static List<Ring> rings(
      Bone bone, Vector3dc from, Vector3dc to, double[][] profile, double scale) {
    Vector3d along = to.sub(from, new Vector3d());
    Vector3d across = AHEAD.cross(along, new Vector3d());
    Vector3d deep = new Vector3d(AHEAD);
    if (across.lengthSquared() > 1e-12) {
      along.cross(across.normalize(), deep).normalize();
    }
    List<Ring> rings = new ArrayList<>();
    for (double[] row : profile) {
      rings.add(
          new Ring(
              new Vector3d(from).fma(row[0], along).fma(row[3] * scale, deep),
              across.mul(row[1] * scale, new Vector3d()),
              deep.mul(row[2] * scale, new Vector3d()),
              bone,
              bone,
              0));
    }
    return rings;
  }

  private Vector3d at(Bone bone) {
    return skeleton.restPosition(bone.ordinal(), new Vector3d());
  }
}
