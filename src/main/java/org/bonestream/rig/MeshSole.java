package org.bonestream.rig;

import java.util.Arrays;
import java.util.Optional;
import org.bonestream.rig.mapping.Humanoid;
import org.bonestream.rig.reader.GltfSkins;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.WorldPose;
import org.joml.Vector3d;

/** Measures a sole on the mesh itself, as joints say little of a shoe's length or heel. */
final class MeshSole {
  /** The outline is the farthest point in so many directions, from backwards to forwards. */
  private static final int DIRECTIONS = 13;

  private final double[] outline = new double[2 * DIRECTIONS];
  private final double[] reaches = new double[DIRECTIONS];
  private final double[] sines = new double[DIRECTIONS];
  private final double[] cosines = new double[DIRECTIONS];
  private double depth;
  private double tip;
  private double left;
  private double right;

  private MeshSole() {
    Arrays.setAll(sines, i -> StrictMath.sin(Math.PI * i / (DIRECTIONS - 1)));
    Arrays.setAll(cosines, i -> StrictMath.cos(Math.PI * i / (DIRECTIONS - 1)));
  }

  /** Empty if the left foot of this T-pose carries no mesh, or nothing that looks like a foot. */
  static Optional<Sole> of(GltfSkins skins, WorldPose tPose, Humanoid body) {
    int foot = body.at(HumanoidBone.LEFT_FOOT);
    int toes = body.at(HumanoidBone.LEFT_TOES);
    double ball = toes < 0 ? Double.POSITIVE_INFINITY : tPose.between(foot, toes).z;
    MeshSole found = new MeshSole();
    skins.vertices(
        body.tree().subtree(foot),
        (node, vertex) -> {
          Vector3d point = tPose.place(node, vertex).sub(tPose.positions[foot]);
          found.add(point, point.z > ball && body.tree().isUnder(node, toes));
        });
    double shin = tPose.distance(body.at(HumanoidBone.LEFT_LOWER_LEG), foot);
    boolean footlike =
        found.depth > 0.02 * shin && Math.max(found.depth, found.tip) < 2 * shin && found.tip > 0;
    return footlike
        ? Optional.of(
            new Sole(
                found.depth,
                Math.min(ball, 0.9 * found.tip),
                found.tip,
                found.edge(),
                found.outline))
        : Optional.empty();
  }

  /** A sole is rounded, and narrower than the shoe. */
  private double edge() {
    return 0.4 * (left + right);
  }

  private void add(Vector3d point, boolean bendsAway) {
    depth = Math.max(depth, -point.y);
    tip = Math.max(tip, point.z);
    left = Math.max(left, point.x);
    right = Math.max(right, -point.x);
    for (int i = 0; i < DIRECTIONS; i++) {
      double reach = -point.y * sines[i] - point.z * cosines[i];
      if (reach > reaches[i] && (!bendsAway || i == DIRECTIONS / 2)) {
        reaches[i] = reach;
        outline[2 * i] = point.y;
        outline[2 * i + 1] = bendsAway ? 0 : point.z;
      }
    }
  }
}
