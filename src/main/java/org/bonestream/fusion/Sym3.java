package org.bonestream.fusion;

import org.joml.Vector3d;
import org.joml.Vector3dc;

/** A mutable symmetric 3 by 3 matrix: how firmly something holds a point in each direction. */
final class Sym3 {
  private double xx;
  private double xy;
  private double xz;
  private double yy;
  private double yz;
  private double zz;

  Sym3 clear() {
    xx = xy = xz = yy = yz = zz = 0;
    return this;
  }

  /** Holds equally in all directions. */
  Sym3 addEven(double weight) {
    xx += weight;
    yy += weight;
    zz += weight;
    return this;
  }

  /** Adds {@code weight} times the outer product of {@code v} with itself. */
  Sym3 addAlong(Vector3dc v, double weight) {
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

  /** Holds in the two directions across a unit vector, as a ray does. */
  Sym3 addAcross(Vector3dc unit, double weight) {
    return addEven(weight).addAlong(unit, -weight);
  }

  Sym3 add(Sym3 other, double factor) {
    xx += factor * other.xx;
    xy += factor * other.xy;
    xz += factor * other.xz;
    yy += factor * other.yy;
    yz += factor * other.yz;
    zz += factor * other.zz;
    return this;
  }

  /** Subtracts {@code outer * inner * outer}. */
  void subtractSandwich(Sym3 outer, Sym3 inner) {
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

  double trace() {
    return xx + yy + zz;
  }

  double determinant() {
    return xx * (yy * zz - yz * yz) + xy * (xz * yz - xy * zz) + xz * (xy * yz - xz * yy);
  }

  Sym3 invert() {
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

  /** {@code dest} may be {@code v}. */
  Vector3d times(Vector3dc v, Vector3d dest) {
    return dest.set(
        xx * v.x() + xy * v.y() + xz * v.z(),
        xy * v.x() + yy * v.y() + yz * v.z(),
        xz * v.x() + yz * v.y() + zz * v.z());
  }
}
