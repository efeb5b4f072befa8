package org.bonestream.rig.scene;

import java.io.Serializable;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3dc;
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
    Vector3dc translation,
    Quaterniondc rotation,
    Vector3dc scale,
    boolean joint,
    @Nullable Vector3dc tip)
    implements Serializable {

  /**
   * Returns the scale as one factor, which is negative if it mirrors. Together with {@link
   * #scaleRotation} it gives the whole scale, unless {@link #hasNonUniformScale} holds.
   */
  double uniformScale() {
    return StrictMath.cbrt(scale.x() * scale.y() * scale.z());
  }

  /**
   * Returns the rotation that the scale's signs amount to once {@link #uniformScale} is taken out:
   * 180 degrees about an axis, or the identity.
   */
  public Quaterniond scaleRotation() {
    boolean mirrors = uniformScale() < 0;
    int x = (scale.x() < 0) == mirrors ? 1 : 0;
    int y = (scale.y() < 0) == mirrors ? 1 : 0;
    int z = (scale.z() < 0) == mirrors ? 1 : 0;
    return x + y + z == 1 ? new Quaterniond(x, y, z, 0) : new Quaterniond();
  }

  public boolean hasNonUniformScale() {
    return Math.abs(scale.get(scale.maxComponent()))
        > 1.02 * Math.abs(scale.get(scale.minComponent()));
  }
}
