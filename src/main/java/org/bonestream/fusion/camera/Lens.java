package org.bonestream.fusion.camera;

import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;

/**
 * A camera's intrinsics in OpenCV's model. It maps pixels to and from the plane one unit in front
 * of the camera, where x is right and y down.
 *
 * @param width of the calibrated picture in pixels, or 0 if unknown; likewise {@code height}
 * @param distortion k1, k2, p1, p2, k3, k4, k5, k6, or for a fisheye k1 to k4; zeros fill it up
 * @param stretches whether a frame of another size is this picture scaled. If not, the frame's size
 *     was only assumed, and its pixels are the calibrated picture's.
 */
public record Lens(
    int width,
    int height,
    double fx,
    double fy,
    double cx,
    double cy,
    double[] distortion,
    boolean fisheye,
    boolean stretches)
    implements Serializable {
  static final int COEFFICIENTS = 8;
  private static final int NEWTON_STEPS = 20;
  private static final double CONVERGED = 1e-9;
  private static final double NUDGE = 1e-6;

  static final Codec<Lens> CODEC =
      new Codec<>() {
        @Override
        public void write(Lens lens, StateIo io) throws IOException {
          io.integer(lens.width);
          io.integer(lens.height);
          io.numbers(new double[] {lens.fx, lens.fy, lens.cx, lens.cy});
          io.numbers(lens.distortion);
          io.flag(lens.fisheye);
          io.flag(lens.stretches);
        }

        @Override
        public Lens read(StateIo io) throws IOException {
          int width = io.integer(0);
          int height = io.integer(0);
          double[] k = new double[4];
          double[] distortion = new double[COEFFICIENTS];
          io.numbers(k);
          io.numbers(distortion);
          return new Lens(
              width, height, k[0], k[1], k[2], k[3], distortion, io.flag(false), io.flag(false));
        }
      };

  public Lens {
    distortion = Arrays.copyOf(distortion, COEFFICIENTS);
  }

  /** A lens with no distortion, centred on its picture. */
  public static Lens pinhole(int width, int height, double focal) {
    return new Lens(
        width, height, focal, focal, width / 2.0, height / 2.0, new double[0], false, false);
  }

  public Lens stretching(boolean newStretches) {
    return new Lens(width, height, fx, fy, cx, cy, distortion, fisheye, newStretches);
  }

  public Lens zoomed(double factor) {
    return new Lens(
        width, height, fx * factor, fy * factor, cx, cy, distortion, fisheye, stretches);
  }

  public boolean differsInSize(Observation seen) {
    return width > 0 && seen.width() > 0 && (width != seen.width() || height != seen.height());
  }

  /** This lens in the pixels of a frame. */
  public Lens forFrame(Observation seen) {
    if (!stretches || !differsInSize(seen)) {
      return this;
    }
    double x = (double) seen.width() / width;
    double y = (double) seen.height() / height;
    return new Lens(
        seen.width(), seen.height(), fx * x, fy * y, cx * x, cy * y, distortion, fisheye, true);
  }

  public void toPixel(double x, double y, double[] pixel) {
    distort(x, y, pixel);
    pixel[0] = fx * pixel[0] + cx;
    pixel[1] = fy * pixel[1] + cy;
  }

  /**
   * Undoes {@link #toPixel}; false for a pixel that lies beyond where the distortion folds back.
   */
  public boolean toPlane(double pixelX, double pixelY, double[] plane) {
    double wantedX = (pixelX - cx) / fx;
    double wantedY = (pixelY - cy) / fy;
    double x = wantedX;
    double y = wantedY;
    for (int step = 0; step < NEWTON_STEPS; step++) {
      distort(x, y, plane);
      double errorX = plane[0] - wantedX;
      double errorY = plane[1] - wantedY;
      if (Math.abs(errorX) + Math.abs(errorY) < CONVERGED) {
        plane[0] = x;
        plane[1] = y;
        return true;
      }
      distort(x + NUDGE, y, plane);
      double xx = (plane[0] - wantedX - errorX) / NUDGE;
      double yx = (plane[1] - wantedY - errorY) / NUDGE;
      distort(x, y + NUDGE, plane);
      double xy = (plane[0] - wantedX - errorX) / NUDGE;
      double yy = (plane[1] - wantedY - errorY) / NUDGE;
      double determinant = xx * yy - xy * yx;
      if (!(determinant > 0 && xx > 0)) {
        return false;
      }
      x -= (yy * errorX - xy * errorY) / determinant;
      y -= (xx * errorY - yx * errorX) / determinant;
    }
    return false;
  }

  private void distort(double x, double y, double[] out) {
    double[] k = distortion;
    double r2 = x * x + y * y;
    if (fisheye) {
      double r = Math.sqrt(r2);
      double angle = StrictMath.atan(r);
      double a2 = angle * angle;
      double bent = angle * (1 + a2 * (k[0] + a2 * (k[1] + a2 * (k[2] + a2 * k[3]))));
      double scale = r < CONVERGED ? 1 : bent / r;
      out[0] = x * scale;
      out[1] = y * scale;
      return;
    }
    double radial =
        (1 + r2 * (k[0] + r2 * (k[1] + r2 * k[4]))) / (1 + r2 * (k[5] + r2 * (k[6] + r2 * k[7])));
    out[0] = x * radial + 2 * k[2] * x * y + k[3] * (r2 + 2 * x * x);
    out[1] = y * radial + k[2] * (r2 + 2 * y * y) + 2 * k[3] * x * y;
  }
}
