package org.bonestream.rig;

import java.util.Arrays;
import java.util.Optional;
import org.bonestream.rig.mapping.Humanoid;
import org.bonestream.rig.reader.GltfSkins;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.WorldPose;
import org.joml.Vector3d;

/**
 * Measures the sole on a rig's skinned mesh, because joints say little about a shoe's length or
 * heel. The foot's side profile is sampled by its support points, the vertices that lie farthest in
 * each of several directions. This is our own heuristic. Lengths are metres from the ankle, in
 * model space.
 */
final class MeshSole {
  /** The number of directions, which fan out from backwards through down to forwards. */
  private static final int DIRECTION_COUNT = 13;

  private final double[] outline = new double[2 * DIRECTION_COUNT];
  private final double[] extents = new double[DIRECTION_COUNT];
  private final double[] sines = new double[DIRECTION_COUNT];
  private final double[] cosines = new double[DIRECTION_COUNT];
  private double depth;
  private double tip;
  private double leftExtent;
  private double rightExtent;

  private MeshSole() {
    Arrays.setAll(sines, i -> StrictMath.sin(Math.PI * i / (DIRECTION_COUNT - 1)));
    Arrays.setAll(cosines, i -> StrictMath.cos(Math.PI * i / (DIRECTION_COUNT - 1)));
  }

  /** Returns empty if the T-pose's left foot has no mesh, or none of a plausible size. */
  static Optional<Sole> measure(GltfSkins skins, WorldPose tPose, Humanoid humanoid) {
    int foot = humanoid.node(HumanoidBone.LEFT_FOOT);
    int toes = humanoid.node(HumanoidBone.LEFT_TOES);
    double ball = toes < 0 ? Double.POSITIVE_INFINITY : tPose.between(foot, toes).z;
    MeshSole measured = new MeshSole();
    skins.forEachVertex(
        humanoid.tree().subtree(foot),
        (node, vertex) -> {
          Vector3d point = tPose.toWorld(node, vertex).sub(tPose.position(foot));
          measured.add(point, point.z > ball && humanoid.tree().isInSubtree(node, toes));
        });
    double shinLength = tPose.distance(humanoid.node(HumanoidBone.LEFT_LOWER_LEG), foot);
    boolean plausible =
        measured.depth > 0.02 * shinLength
            && Math.max(measured.depth, measured.tip) < 2 * shinLength
            && measured.tip > 0;
    return plausible
        ? Optional.of(
            new Sole(
                measured.depth,
                Math.min(ball, 0.9 * measured.tip),
                measured.tip,
                measured.halfWidth(),
                measured.outline))
        : Optional.empty();
  }

  /** A sole is rounded, so it counts as 80% of the shoe's width. */
  private double halfWidth() {
    return 0.4 * (leftExtent + rightExtent);
  }

  private void add(Vector3d point, boolean onToes) {
    depth = Math.max(depth, -point.y);
    tip = Math.max(tip, point.z);
    leftExtent = Math.max(leftExtent, point.x);
    rightExtent = Math.max(rightExtent, -point.x);
    for (int i = 0; i < DIRECTION_COUNT; i++) {
      double extent = -point.y * sines[i] - point.z * cosines[i];
      if (extent > extents[i] && (!onToes || i == DIRECTION_COUNT / 2)) {
        extents[i] = extent;
        outline[2 * i] = point.y;
        outline[2 * i + 1] = onToes ? 0 : point.z;
      }
    }
  }
}
