package org.bonestream.fusion.camera;

import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;

/**
 * A camera's intrinsics. It maps between pixels and normalised image coordinates, which are x / z
 * and y / z in camera space. The distortion models are those of OpenCV's calib3d module: radial and
 * tangential terms (Brown 1966) with a rational extension, and the fisheye model after Kannala and
 * Brandt (2006).
 *
 * @param width of the calibrated image in pixels, or 0 if unknown; likewise {@code height}
 * @param fx the focal length in pixels; likewise {@code fy}
 * @param cx the principal point in pixels from the top left corner; likewise {@code cy}
 * @param distortion k1, k2, p1, p2, k3, k4, k5, k6, or for a fisheye k1 to k4; padded with zeros
 * @param scalesWithImage whether an image of another size is the calibrated image, resized. If not,
 *     its size was only assumed, and its pixels are those of the calibrated image.
 * @param skew the pixels that x gains for each unit of normalised y: the second number of the
 *     camera matrix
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
    boolean scalesWithImage,
    double skew)
    implements Serializable {
  static final int DISTORTION_COEFFICIENTS = 8;
  private static final int MAX_NEWTON_STEPS = 20;

  /** A distance in normalised image coordinates that counts as zero. */
  private static final double TOLERANCE = 1e-9;

  /** The step of the finite differences for the Jacobian, in normalised image coordinates. */
  private static final double DIFFERENCE_STEP = 1e-6;

  static final Codec<Lens> CODEC =
      new Codec<>() {
        @Override
        public void write(Lens lens, StateIo io) throws IOException {
          io.integer(lens.width);
          io.integer(lens.height);
          io.numbers(new double[] {lens.fx, lens.fy, lens.cx, lens.cy});
          io.numbers(lens.distortion);
          io.flag(lens.fisheye);
          io.flag(lens.scalesWithImage);
          io.number(lens.skew);
        }

        @Override
        public Lens read(StateIo io) throws IOException {
          int width = io.integer(0);
          int height = io.integer(0);
          double[] k = new double[4];
          double[] distortion = new double[DISTORTION_COEFFICIENTS];
          io.numbers(k);
          io.numbers(distortion);
          // The skew came with version 2 of the state of LiveFusion.
          return new Lens(
              width,
              height,
              k[0],
              k[1],
              k[2],
              k[3],
              distortion,
              io.flag(false),
              io.flag(false),
              io.since(2) ? io.number(0) : 0);
        }
      };

  public Lens {
    distortion = Arrays.copyOf(distortion, DISTORTION_COEFFICIENTS);
  }

  /** A lens with no distortion, whose principal point is the image's centre. */
  public static Lens pinhole(int width, int height, double focalPx) {
    return new Lens(
        width, height, focalPx, focalPx, width / 2.0, height / 2.0, new double[0], false, false, 0);
  }

  public Lens withScaling(boolean scales) {
    return new Lens(width, height, fx, fy, cx, cy, distortion, fisheye, scales, skew);
  }

  /** This lens with its focal length multiplied by a factor. */
  public Lens zoomed(double factor) {
    return new Lens(
        width,
        height,
        fx * factor,
        fy * factor,
        cx,
        cy,
        distortion,
        fisheye,
        scalesWithImage,
        skew * factor);
  }

  public boolean differsInSize(Observation observation) {
    return width > 0
        && observation.width() > 0
        && (width != observation.width() || height != observation.height());
  }

  /** This lens in the pixels of an observation, whose image may have another size. */
  public Lens scaledTo(Observation observation) {
    if (!scalesWithImage || !differsInSize(observation)) {
      return this;
    }
    double x = (double) observation.width() / width;
    double y = (double) observation.height() / height;
    return new Lens(
        observation.width(),
        observation.height(),
        fx * x,
        fy * y,
        cx * x,
        cy * y,
        distortion,
        fisheye,
        true,
        skew * x);
  }

  /** Distorts normalised image coordinates, and writes them to {@code pixel} in pixels. */
  public void project(double x, double y, double[] pixel) {
    distort(x, y, pixel);
    pixel[0] = fx * pixel[0] + skew * pixel[1] + cx;
    pixel[1] = fy * pixel[1] + cy;
  }

  /**
   * Inverts {@link #project} by Newton's method, and writes the result to {@code normalized}.
   *
   * @return false for a pixel beyond the radius at which the distortion folds back
   */
  public boolean unproject(double pixelX, double pixelY, double[] normalized) {
    double targetY = (pixelY - cy) / fy;
    double targetX = (pixelX - cx - skew * targetY) / fx;
    double x = targetX;
    double y = targetY;
    for (int step = 0; step < MAX_NEWTON_STEPS; step++) {
      distort(x, y, normalized);
      double errorX = normalized[0] - targetX;
      double errorY = normalized[1] - targetY;
      if (Math.abs(errorX) + Math.abs(errorY) < TOLERANCE) {
        normalized[0] = x;
        normalized[1] = y;
        return true;
      }
      distort(x + DIFFERENCE_STEP, y, normalized);
      double xx = (normalized[0] - targetX - errorX) / DIFFERENCE_STEP;
      double yx = (normalized[1] - targetY - errorY) / DIFFERENCE_STEP;
      distort(x, y + DIFFERENCE_STEP, normalized);
      double xy = (normalized[0] - targetX - errorX) / DIFFERENCE_STEP;
      double yy = (normalized[1] - targetY - errorY) / DIFFERENCE_STEP;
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
      double distortedAngle = angle * (1 + a2 * (k[0] + a2 * (k[1] + a2 * (k[2] + a2 * k[3]))));
      double scale = r < TOLERANCE ? 1 : distortedAngle / r;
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
