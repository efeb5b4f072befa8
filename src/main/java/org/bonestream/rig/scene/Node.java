package org.bonestream.rig.scene;

import java.io.Serializable;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * A node as its file has it at rest, in the file's units and relative to its parent.
 *
 * @param parent -1 for none; it may come later in the list
 * @param joint whether it is part of a skeleton, and not a mesh, a camera or the like
 * @param tip where the bone ends, if the file says so: a BVH joint's End Site
 */
public record Node(
    String name,
    int parent,
    Vector3d translation,
    Quaterniond rotation,
    Vector3d scale,
    boolean joint,
    @Nullable Vector3d tip)
    implements Serializable {

  /**
   * The scale as one factor, negative if it mirrors. With {@link #flip} it gives the whole scale,
   * unless that is {@link #isStretched stretched}.
   */
  double size() {
    return StrictMath.cbrt(scale.x * scale.y * scale.z);
  }

  /** The half turn, or none, that is left of the scale's signs once {@link #size} is taken out. */
  public Quaterniond flip() {
    boolean mirrors = size() < 0;
    int x = (scale.x < 0) == mirrors ? 1 : 0;
    int y = (scale.y < 0) == mirrors ? 1 : 0;
    int z = (scale.z < 0) == mirrors ? 1 : 0;
    return x + y + z == 1 ? new Quaterniond(x, y, z, 0) : new Quaterniond();
  }

  public boolean isStretched() {
    return Math.abs(scale.get(scale.maxComponent()))
        > 1.02 * Math.abs(scale.get(scale.minComponent()));
  }
}
