package org.bonestream.train.motion;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.bonestream.math.Vectors;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** A posed body of any proportions, as the spheres with which it can touch the floor. */
final class BodySurface {
  /**
   * A sphere on a bone. Its lengths are metres on a body with legs of 0.9 m.
   *
   * @param side 1 for left, -1 for right, 0 for the middle
   * @param center from the bone's joint; on a foot, the height is from the sole
   */
  record Sphere(String name, int side, int bone, Vector3dc center, double radius) {}

  static final List<Sphere> SPHERES = spheres();

  /** The spheres before this index are on the feet. */
  static final int FOOT_SPHERES = 6;

  /** The length of a leg, relative to 0.9 m. */
  final double scale;

  final Vector3d[] joints = Vectors.array(Bone.COUNT);
  final Vector3d[] centers = Vectors.array(SPHERES.size());
  private final Vector3d[] offsets = Vectors.array(Bone.COUNT);
  private final Vector3d[] restCenters = new Vector3d[SPHERES.size()];

  BodySurface(Skeleton skeleton) {
    Arrays.setAll(offsets, bone -> skeleton.offset(bone, offsets[bone]));
    int ankle = Bone.LEFT_FOOT.ordinal();
    scale = (offsets[ankle].length() + offsets[ankle - 1].length()) / 0.9;
    for (int i = 0; i < restCenters.length; i++) {
      restCenters[i] = SPHERES.get(i).center().mul(scale, new Vector3d());
      restCenters[i].y -= i < FOOT_SPHERES ? skeleton.rest()[3 * ankle + 1] : 0;
    }
  }

  private static List<Sphere> spheres() {
    List<Sphere> all = new ArrayList<>();
    add(all, "toe", Bone.LEFT_FOOT, new Vector3d(0, 0.025, 0.13), 0.025);
    add(all, "heel", Bone.LEFT_FOOT, new Vector3d(0, 0.04, -0.03), 0.04);
    add(all, "instep", Bone.LEFT_FOOT, new Vector3d(0, 0.07, 0.04), 0.045);
    add(all, "knee", Bone.LEFT_LOWER_LEG, new Vector3d(), 0.06);
    add(all, "thigh", Bone.LEFT_UPPER_LEG, new Vector3d(0, -0.22, 0), 0.075);
    add(all, "hip", Bone.LEFT_UPPER_LEG, new Vector3d(), 0.11);
    add(all, "belly", Bone.SPINE, new Vector3d(0, 0.04, 0), 0.11);
    add(all, "chest", Bone.CHEST, new Vector3d(0, 0.03, 0.01), 0.12);
    add(all, "head", Bone.HEAD, new Vector3d(0, 0.07, 0.01), 0.105);
    add(all, "shoulder", Bone.LEFT_UPPER_ARM, new Vector3d(), 0.065);
    add(all, "elbow", Bone.LEFT_LOWER_ARM, new Vector3d(), 0.045);
    add(all, "wrist", Bone.LEFT_HAND, new Vector3d(), 0.035);
    add(all, "fingers", Bone.LEFT_HAND, new Vector3d(0.13, 0, 0), 0.025);
    return List.copyOf(all);
  }

  private static void add(
      List<Sphere> all, String name, Bone bone, Vector3d center, double radius) {
    int opposite = MotionAugmenter.opposite(bone.ordinal());
    boolean paired = opposite != bone.ordinal();
    all.add(new Sphere(name, paired ? 1 : 0, bone.ordinal(), center, radius));
    if (paired) {
      all.add(new Sphere(name, -1, opposite, center.mul(-1, 1, 1, new Vector3d()), radius));
    }
  }

  /** The indices of the spheres with these names, left before right. */
  static int[] named(String... names) {
    return IntStream.range(0, SPHERES.size())
        .filter(i -> List.of(names).contains(SPHERES.get(i).name()))
        .toArray();
  }

  BodySurface pose(Vector3dc root, Quaterniond[] world) {
    joints[0].set(root);
    for (int bone = 1; bone < Bone.COUNT; bone++) {
      int parent = Bone.ALL.get(bone).parent();
      world[parent].transformUnit(offsets[bone], joints[bone]).add(joints[parent]);
    }
    for (int i = 0; i < centers.length; i++) {
      int bone = SPHERES.get(i).bone();
      world[bone].transformUnit(restCenters[i], centers[i]).add(joints[bone]);
    }
    return this;
  }

  double radius(int sphere) {
    return scale * SPHERES.get(sphere).radius();
  }

  /** The height of a sphere's underside above the floor. */
  double height(int sphere) {
    return centers[sphere].y - radius(sphere);
  }

  /** The least height among the spheres from this index on. */
  double lowest(int firstSphere) {
    double lowest = Double.MAX_VALUE;
    for (int i = firstSphere; i < centers.length; i++) {
      lowest = Math.min(lowest, height(i));
    }
    return lowest;
  }
}
