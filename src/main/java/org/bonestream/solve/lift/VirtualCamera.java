package org.bonestream.solve.lift;

import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Keypoints as a camera would see them that was turned to look straight at the performer, so that a
 * pose looks the same anywhere in the picture.
 */
public final class VirtualCamera {
  /** Keypoints fainter than this are not used, nor faint ones outside the picture. */
  private static final double UNSEEN = 0.02;

  private static final double FAINT = 0.3;

  /** As a tangent: no lens is this wide. */
  private static final double WIDEST = 20;

  /** Tangents of the angles to the right and up, for each landmark; NaN where it is not seen. */
  final double[] x = new double[Landmark.COUNT];

  final double[] y = new double[Landmark.COUNT];

  /** The unit direction of the hips, or else of what is seen, in the camera's frame. */
  final Vector3d sight = new Vector3d();

  private final Quaterniond toCamera = new Quaterniond();

  /** The field of view is in degrees across the picture's diagonal. */
  public VirtualCamera(Observation seen, double fieldOfView) {
    readRays(seen, StrictMath.tan(Math.toRadians(fieldOfView) / 2));
    aim();
    Vector3d ray = new Vector3d();
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (has(i)) {
        fromCamera(ray.set(x[i], y[i], -1));
        double range = Math.max(-ray.z, 1 / WIDEST);
        x[i] = ray.x / range;
        y[i] = ray.y / range;
      }
    }
  }

  /** Turns a vector from the camera's axes to the view's, in place. */
  public Vector3d fromCamera(Vector3d vector) {
    return toCamera.transformInverseUnit(vector);
  }

  boolean has(int landmark) {
    return !Double.isNaN(x[landmark]);
  }

  private void readRays(Observation seen, double tangent) {
    double width = seen.width();
    double height = seen.height();
    double perPixel = 2 * tangent / Math.sqrt(width * width + height * height);
    for (int i = 0; i < Landmark.COUNT; i++) {
      double right = seen.pixels()[2 * i] - width / 2;
      double up = height / 2 - seen.pixels()[2 * i + 1];
      boolean inside = Math.abs(right) <= width / 2 && Math.abs(up) <= height / 2;
      boolean usable =
          seen.visibility()[i] >= (inside ? UNSEEN : FAINT)
              && (Math.abs(right) + Math.abs(up)) * perPixel < WIDEST;
      x[i] = usable ? right * perPixel : Double.NaN;
      y[i] = usable ? up * perPixel : Double.NaN;
    }
    setMiddle(Landmark.PELVIS.ordinal(), Landmark.LEFT_HIP.ordinal());
    setMiddle(Landmark.THORAX.ordinal(), Landmark.LEFT_SHOULDER.ordinal());
  }

  private void setMiddle(int middle, int left) {
    if (has(left) && has(left + 1)) {
      x[middle] = (x[left] + x[left + 1]) / 2;
      y[middle] = (y[left] + y[left + 1]) / 2;
    }
  }

  private void aim() {
    int centre = (has(Landmark.PELVIS.ordinal()) ? Landmark.PELVIS : Landmark.THORAX).ordinal();
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (has(i) && (i == centre || !has(centre))) {
        sight.add(x[i], y[i], -1);
      }
    }
    if (sight.z == 0) {
      sight.z = -1;
    }
    sight.normalize();
    toCamera.set(sight.y, -sight.x, 0, 1 - sight.z).normalize();
  }
}
