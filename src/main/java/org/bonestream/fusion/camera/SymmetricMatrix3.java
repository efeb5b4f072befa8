package org.bonestream.fusion.camera;

import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * A mutable symmetric 3 by 3 matrix, such as one point's block of the normal equations. Its methods
 * change it in place.
 */
public final class SymmetricMatrix3 {
  private double xx;
  private double xy;
  private double xz;
  private double yy;
  private double yz;
  private double zz;

  public SymmetricMatrix3 clear() {
    xx = xy = xz = yy = yz = zz = 0;
    return this;
  }

  /** Adds {@code weight} times the identity, which constrains a point equally in all directions. */
  public SymmetricMatrix3 addIdentity(double weight) {
    xx += weight;
    yy += weight;
    zz += weight;
    return this;
  }

  /** Adds {@code weight} times the outer product of {@code v} with itself. */
  public SymmetricMatrix3 addOuterProduct(Vector3dc v, double weight) {
    double x = weight * v.x();
    double y = weight * v.y();
    xx += x * v.x();
    xy += x * v.y();
    xz += x * v.z();
    yy += y * v.y();
    yz += y * v.z();
    zz += weight * v.z() * v.z();
    return this;
  }

  /**
   * Adds {@code weight} times the projection onto the plane that is perpendicular to a unit vector.
   * That is how a ray constrains a point.
   */
  public SymmetricMatrix3 addPerpendicular(Vector3dc unit, double weight) {
    return addIdentity(weight).addOuterProduct(unit, -weight);
  }

  public SymmetricMatrix3 add(SymmetricMatrix3 other, double factor) {
    xx += factor * other.xx;
    xy += factor * other.xy;
    xz += factor * other.xz;
    yy += factor * other.yy;
    yz += factor * other.yz;
    zz += factor * other.zz;
    return this;
  }

  /** Subtracts {@code outer * inner * outer}. */
  public void subtractTripleProduct(SymmetricMatrix3 outer, SymmetricMatrix3 inner) {
    Vector3d column = new Vector3d(outer.xx, outer.xy, outer.xz);
    outer.times(inner.times(column, column), column);
    xx -= column.x;
    xy -= column.y;
    xz -= column.z;
    outer.times(inner.times(column.set(outer.xy, outer.yy, outer.yz), column), column);
    yy -= column.y;
    yz -= column.z;
    outer.times(inner.times(column.set(outer.xz, outer.yz, outer.zz), column), column);
    zz -= column.z;
  }

  public double trace() {
    return xx + yy + zz;
  }

  public double determinant() {
    return xx * (yy * zz - yz * yz) + xy * (xz * yz - xy * zz) + xz * (xy * yz - xz * yy);
  }

  public SymmetricMatrix3 invert() {
    double scale = 1 / determinant();
    double newXx = (yy * zz - yz * yz) * scale;
    double newXy = (xz * yz - xy * zz) * scale;
    double newXz = (xy * yz - xz * yy) * scale;
    double newYy = (xx * zz - xz * xz) * scale;
    double newYz = (xy * xz - xx * yz) * scale;
    zz = (xx * yy - xy * xy) * scale;
    xx = newXx;
    xy = newXy;
    xz = newXz;
    yy = newYy;
    yz = newYz;
    return this;
  }

  /** Writes the product with {@code v} to {@code dest}, which may be {@code v} itself. */
  public Vector3d times(Vector3dc v, Vector3d dest) {
    return dest.set(
        xx * v.x() + xy * v.y() + xz * v.z(),
        xy * v.x() + yy * v.y() + yz * v.z(),
        xz * v.x() + yz * v.y() + zz * v.z());
  }
}
