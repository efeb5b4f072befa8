package org.bonestream.math;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.common.state.StateIo;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** Vector operations that JOML lacks. None of them gives NaN for a vector of zero length. */
public final class Vectors {
  private static final double MIN_LENGTH_SQUARED = 1e-16;

  private Vectors() {}

  /** An array of distinct zero vectors. */
  public static Vector3d[] array(int count) {
    Vector3d[] vectors = new Vector3d[count];
    Arrays.setAll(vectors, i -> new Vector3d());
    return vectors;
  }

  /** Normalizes in place. A vector of zero length stays as it is. */
  public static Vector3d normalizeOrKeep(Vector3d vector) {
    double squared = vector.lengthSquared();
    return squared > MIN_LENGTH_SQUARED ? vector.mul(1 / Math.sqrt(squared)) : vector;
  }

  /** Normalizes in place. A vector of zero length becomes +Y. */
  public static Vector3d normalizeOrUp(Vector3d vector) {
    return vector.lengthSquared() > MIN_LENGTH_SQUARED
        ? normalizeOrKeep(vector)
        : vector.set(0, 1, 0);
  }

  /**
   * Makes {@code vector} a unit vector at right angles to the unit {@code axis}, in place (a
   * Gram-Schmidt step). A vector along the axis gets an arbitrary perpendicular direction.
   */
  public static Vector3d orthonormalize(Vector3d vector, Vector3dc axis) {
    vector.fma(-vector.dot(axis), axis);
    if (vector.lengthSquared() <= MIN_LENGTH_SQUARED) {
      if (Math.abs(axis.x()) < 0.7) {
        vector.set(1, 0, 0).fma(-axis.x(), axis);
      } else {
        vector.set(0, 0, 1).fma(-axis.z(), axis);
      }
    }
    return normalizeOrKeep(vector);
  }

  /**
   * The rotation that takes +X and +Y to these two perpendicular unit vectors. The conversion from
   * the matrix branches on its diagonal for precision, after Shepperd (1978).
   */
  public static Quaterniond rotationFromAxes(Vector3dc x, Vector3dc y, Quaterniond dest) {
    double zx = x.y() * y.z() - x.z() * y.y();
    double zy = x.z() * y.x() - x.x() * y.z();
    double zz = x.x() * y.y() - x.y() * y.x();
    if (x.x() + y.y() + zz >= 0) {
      dest.set(y.z() - zy, zx - x.z(), x.y() - y.x(), 1 + x.x() + y.y() + zz);
    } else if (x.x() >= y.y() && x.x() >= zz) {
      dest.set(1 + x.x() - y.y() - zz, y.x() + x.y(), zx + x.z(), y.z() - zy);
    } else if (y.y() > zz) {
      dest.set(y.x() + x.y(), 1 + y.y() - x.x() - zz, zy + y.z(), zx - x.z());
    } else {
      dest.set(zx + x.z(), zy + y.z(), 1 + zz - x.x() - y.y(), x.y() - y.x());
    }
    return dest.normalize();
  }

  /** Saves the vectors, or restores them in place. */
  public static void transfer(StateIo io, Vector3d... vectors) throws IOException {
    for (Vector3d vector : vectors) {
      vector.set(io.number(vector.x), io.number(vector.y), io.number(vector.z));
    }
  }

  /** Linear interpolation of two arrays of one length, as a new array. */
  public static float[] lerp(float[] from, float[] to, float fraction) {
    float[] result = new float[from.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = from[i] + fraction * (to[i] - from[i]);
    }
    return result;
  }
}
