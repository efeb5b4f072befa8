package org.bonestream.capture.normalize;

import java.io.IOException;
import org.bonestream.capture.Frame;
import org.bonestream.capture.ImageSize;
import org.bonestream.capture.Landmark;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * Statistics of one camera's image landmarks, and of how they correlate with its world landmarks.
 * The tests and their thresholds are our own heuristics.
 */
final class ImageSurvey implements Stateful {
  /** The factor that brings MediaPipe's image z to the scale of its x. */
  static final double DEPTH_SCALE = 1 / 3.0;

  /**
   * Coordinates whose mean magnitude is above this are pixels. Normalized coordinates stray only a
   * little outside 0 to 1.
   */
  private static final double MAX_NORMALIZED = 4;

  /** The image's y axis may point up if the mean cosine between it and the trunk is above this. */
  private static final double MIN_Y_UP_COSINE = 0.5;

  /**
   * An image axis and a world axis correspond if the magnitude of their mean correlation is above
   * this.
   */
  private static final double MIN_CORRELATION = 0.7;

  /** Only points with a higher visibility count towards the largest coordinates. */
  private static final float MIN_VISIBILITY = 0.5f;

  /** The order of the constants is the order of the stored state. */
  private enum ImageMeasure {
    PIXELS,
    HAS_DEPTH,
    UNSCALED_DEPTH,
    SIDEWAYS,
    UP_Y,
    HANDEDNESS,
    X_CORRELATION,
    Y_CORRELATION,
    LOG_ASPECT
  }

  private final RunningMeans<ImageMeasure> means = new RunningMeans<>(ImageMeasure.class);
  private final double[] extent = new double[2];

  private final AspectRatioSurvey aspectRatios = new AspectRatioSurvey();
  private int statedWidth;
  private int statedHeight;

  /**
   * Adds a frame. {@code imageOnly} says that it has no world landmarks from which to infer the
   * aspect ratio.
   */
  void add(SourceLandmarks image, Frame.Landmarks frame, boolean imageOnly) {
    double maxDepth = 0;
    double sum = 0;
    int count = 0;
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (image.has(i)) {
        sum += Math.abs(image.xyz[3 * i]) + Math.abs(image.xyz[3 * i + 1]);
        count += 2;
        float depth = Math.abs(image.xyz[3 * i + 2]);
        maxDepth = depth > maxDepth ? depth : maxDepth;
        // MediaPipe places hidden limbs outside the image, but rarely the face and shoulders.
        if (image.visibility[i] > MIN_VISIBILITY) {
          extent[0] = Math.max(extent[0], image.xyz[3 * i]);
          extent[1] = Math.max(extent[1], image.xyz[3 * i + 1]);
        }
      }
    }
    boolean pixels = sum / count > MAX_NORMALIZED;
    if (frame.width() > 0 && frame.height() > 0) {
      statedWidth = frame.width();
      statedHeight = frame.height();
    } else if (imageOnly && !pixels) {
      aspectRatios.add(image);
    }
    Vector3d up = image.up();
    means.vote(ImageMeasure.PIXELS, pixels);
    means.vote(ImageMeasure.UNSCALED_DEPTH, pixels && maxDepth < MAX_NORMALIZED);
    means.vote(ImageMeasure.SIDEWAYS, -up.x > Math.abs(up.y));
    means.vote(ImageMeasure.HAS_DEPTH, image.hasDepth());
    means.add(ImageMeasure.UP_Y, up.y);
    if (image.hasDepth()) {
      means.add(ImageMeasure.HANDEDNESS, image.handedness());
    }
  }

  /** Correlates one frame's image landmarks with its world landmarks. */
  void correlate(SourceLandmarks image, SourceLandmarks world) {
    Vector3d x = secondMoments(image, world, 0);
    Vector3d y = secondMoments(image, world, 1);
    means.add(ImageMeasure.X_CORRELATION, x.z / Math.sqrt(x.x * x.y));
    means.add(ImageMeasure.Y_CORRELATION, y.z / Math.sqrt(y.x * y.y));
    means.add(ImageMeasure.LOG_ASPECT, StrictMath.log((y.x / y.y) / (x.x / x.y)) / 2);
  }

  /**
   * The centred second moments along one axis: x is the image's sum of squares, y the world's, and
   * z their sum of products.
   */
  private static Vector3d secondMoments(SourceLandmarks image, SourceLandmarks world, int axis) {
    Vector3d sums = new Vector3d();
    double imageSum = 0;
    double worldSum = 0;
    int count = 0;
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (image.has(i) && world.has(i)) {
        double a = image.xyz[3 * i + axis];
        double b = world.xyz[3 * i + axis];
        sums.add(a * a, b * b, a * b);
        imageSum += a;
        worldSum += b;
        count++;
      }
    }
    return sums.sub(
        imageSum * imageSum / count, worldSum * worldSum / count, imageSum * worldSum / count);
  }

  boolean isPixels() {
    return means.hasMajority(ImageMeasure.PIXELS);
  }

  boolean hasUnscaledDepth() {
    return means.hasMajority(ImageMeasure.UNSCALED_DEPTH);
  }

  boolean isSideways() {
    return means.mean(ImageMeasure.SIDEWAYS) > 0.9;
  }

  /** The image size that the frames state, or null. */
  @Nullable ImageSize statedSize() {
    return statedWidth > 0 ? new ImageSize(statedWidth, statedHeight) : null;
  }

  ImageSize sizeByProportions() {
    return aspectRatios.best();
  }

  boolean hasDepth() {
    return means.hasMajority(ImageMeasure.HAS_DEPTH);
  }

  /**
   * Whether the image's y axis points up. A flipped y axis also reverses the handedness, which
   * tells it from a handstand.
   */
  boolean isYUp() {
    return means.mean(ImageMeasure.UP_Y) > MIN_Y_UP_COSINE
        && !(means.mean(ImageMeasure.HANDEDNESS) > 0);
  }

  /**
   * Returns 1 if world x grows with image x, -1 if it falls, and 0 if the correlation is too weak
   * to tell.
   */
  int xCorrelationSign() {
    return correlationSign(ImageMeasure.X_CORRELATION);
  }

  int yCorrelationSign() {
    return correlationSign(ImageMeasure.Y_CORRELATION);
  }

  private int correlationSign(ImageMeasure measure) {
    double correlation = means.mean(measure);
    return Math.abs(correlation) > MIN_CORRELATION ? (int) Math.signum(correlation) : 0;
  }

  /**
   * The image's width over its height, from the spread of the normalized landmarks against that of
   * the world landmarks. It is NaN if the two do not correlate.
   */
  double aspect() {
    return yCorrelationSign() == 0
        ? Double.NaN
        : StrictMath.exp(means.mean(ImageMeasure.LOG_ASPECT));
  }

  /** The largest x (axis 0) or y (axis 1) of a visible point. */
  double extent(int axis) {
    return extent[axis];
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    means.transfer(io);
    io.numbers(extent);
    aspectRatios.transfer(io);
    statedWidth = io.integer(statedWidth);
    statedHeight = io.integer(statedHeight);
  }
}
