package org.bonestream.capture.normalize;

import java.io.IOException;
import org.bonestream.capture.Frame;
import org.bonestream.capture.ImageSize;
import org.bonestream.capture.Landmark;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/** Evidence about one camera's image landmarks, and about how its world landmarks lie in them. */
final class ImageSurvey implements Stateful {
  /** MediaPipe's image z against its x, for the same true length. */
  static final double DEPTH_SCALE = 1 / 3.0;

  /** Normalised points stray a little outside 0 to 1; a body in pixels reaches far beyond. */
  private static final double LARGEST_NORMALISED = 4;

  private static final double UPSIDE_DOWN_COSINE = 0.5;
  private static final double AGREEING_CORRELATION = 0.7;
  private static final float SURELY_VISIBLE = 0.5f;

  private enum ImageMeasure {
    PIXELS,
    DEEP,
    UNSCALED_DEPTH,
    SIDEWAYS,
    UP_Y,
    HANDEDNESS,
    X_AGREEMENT,
    Y_AGREEMENT,
    LOG_ASPECT
  }

  private final RunningMeans<ImageMeasure> tally = new RunningMeans<>(ImageMeasure.class);
  private final double[] reach = new double[2];

  private final AspectRatioSurvey shapes = new AspectRatioSurvey();
  private int statedWidth;
  private int statedHeight;

  /** {@code alone} is whether the frame has no world landmarks to tell the picture's shape. */
  void add(SourceLandmarks image, Frame.Landmarks frame, boolean alone) {
    double deepest = 0;
    double sum = 0;
    int count = 0;
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (image.has(i)) {
        sum += Math.abs(image.xyz[3 * i]) + Math.abs(image.xyz[3 * i + 1]);
        count += 2;
        float depth = Math.abs(image.xyz[3 * i + 2]);
        deepest = depth > deepest ? depth : deepest;
        // MediaPipe places hidden limbs outside the picture, but rarely the face and shoulders.
        if (image.visibility[i] > SURELY_VISIBLE) {
          reach[0] = Math.max(reach[0], image.xyz[3 * i]);
          reach[1] = Math.max(reach[1], image.xyz[3 * i + 1]);
        }
      }
    }
    boolean pixels = sum / count > LARGEST_NORMALISED;
    if (frame.width() > 0 && frame.height() > 0) {
      statedWidth = frame.width();
      statedHeight = frame.height();
    } else if (alone && !pixels) {
      shapes.add(image);
    }
    Vector3d up = image.up();
    tally.vote(ImageMeasure.PIXELS, pixels);
    tally.vote(ImageMeasure.UNSCALED_DEPTH, pixels && deepest < LARGEST_NORMALISED);
    tally.vote(ImageMeasure.SIDEWAYS, -up.x > Math.abs(up.y));
    tally.vote(ImageMeasure.DEEP, image.hasDepth());
    tally.add(ImageMeasure.UP_Y, up.y);
    if (image.hasDepth()) {
      tally.add(ImageMeasure.HANDEDNESS, image.handedness());
    }
  }

  /** Compares the two forms of one frame. */
  void compare(SourceLandmarks image, SourceLandmarks world) {
    Vector3d x = regression(image, world, 0);
    Vector3d y = regression(image, world, 1);
    tally.add(ImageMeasure.X_AGREEMENT, x.z / Math.sqrt(x.x * x.y));
    tally.add(ImageMeasure.Y_AGREEMENT, y.z / Math.sqrt(y.x * y.y));
    tally.add(ImageMeasure.LOG_ASPECT, StrictMath.log((y.x / y.y) / (x.x / x.y)) / 2);
  }

  /** The image's and the world's sums of squares along an axis, and their sum of products. */
  private static Vector3d regression(SourceLandmarks image, SourceLandmarks world, int axis) {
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
    return tally.mostly(ImageMeasure.PIXELS);
  }

  boolean hasUnscaledDepth() {
    return tally.mostly(ImageMeasure.UNSCALED_DEPTH);
  }

  boolean isSideways() {
    return tally.mean(ImageMeasure.SIDEWAYS) > 0.9;
  }

  /** The size that the frames state, if they do. */
  @Nullable ImageSize stated() {
    return statedWidth > 0 ? new ImageSize(statedWidth, statedHeight) : null;
  }

  ImageSize bestShape() {
    return shapes.best();
  }

  boolean hasDepth() {
    return tally.mostly(ImageMeasure.DEEP);
  }

  /** A flipped y also turns the handedness, which a handstand does not. */
  boolean isYUp() {
    return tally.mean(ImageMeasure.UP_Y) > UPSIDE_DOWN_COSINE
        && !(tally.mean(ImageMeasure.HANDEDNESS) > 0);
  }

  /** 1 where the world's x runs with the image's, -1 against it, and 0 where neither shows. */
  int xAgreement() {
    return agreement(ImageMeasure.X_AGREEMENT);
  }

  int yAgreement() {
    return agreement(ImageMeasure.Y_AGREEMENT);
  }

  private int agreement(ImageMeasure measure) {
    double correlation = tally.mean(measure);
    return Math.abs(correlation) > AGREEING_CORRELATION ? (int) Math.signum(correlation) : 0;
  }

  /** Width over height, from normalised against world landmarks; NaN without those. */
  double aspect() {
    return yAgreement() == 0 ? Double.NaN : StrictMath.exp(tally.mean(ImageMeasure.LOG_ASPECT));
  }

  /** The largest x (axis 0) or y (axis 1) of a visible point. */
  double reach(int axis) {
    return reach[axis];
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    tally.transfer(io);
    io.numbers(reach);
    shapes.transfer(io);
    statedWidth = io.integer(statedWidth);
    statedHeight = io.integer(statedHeight);
  }
}
