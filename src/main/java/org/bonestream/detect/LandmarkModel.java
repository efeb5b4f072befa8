package org.bonestream.detect;

import java.nio.FloatBuffer;
import org.bonestream.video.RgbImage;
import org.jspecify.annotations.Nullable;

/**
 * BlazePose GHUM's landmark network (Grishchenko et al., 2022), with the steps that MediaPipe Pose
 * runs around it.
 */
final class LandmarkModel implements AutoCloseable {
  private static final int INPUT_SIZE = 256;
  private static final int OUTPUT_POINTS = 39;
  private static final int VALUES_PER_POINT = 5;
  private static final int HEATMAP_SIZE = 64;
  private static final int HEATMAP_RADIUS = 3;
  private static final double MIN_PRESENCE = 0.5;
  private static final double MIN_HEAT = 0.5;

  /**
   * @param cropPoints x and y in pixels of the two points from which the next image's crop is made
   * @param score the mean of the heatmaps' peaks at the landmarks, weighted by visibility; 0 to 1
   */
  record LandmarkResult(DetectedPose pose, double[] cropPoints, double score) {}

  private final TfLiteModel model;
  private final float[] input = new float[3 * INPUT_SIZE * INPUT_SIZE];

  LandmarkModel(byte[] file) {
    model = new TfLiteModel(file);
  }

  /** Null if nobody is in the crop. */
  @Nullable LandmarkResult estimate(RgbImage image, Crop crop) {
    crop.sample(image, INPUT_SIZE, 0, true, input);
    model.run(input);
    if (!(model.output(1).get(0) > MIN_PRESENCE)) {
      return null;
    }
    FloatBuffer points = model.output(0);
    FloatBuffer heatmap = model.output(3);
    FloatBuffer metres = model.output(4);
    DetectedPose pose =
        new DetectedPose(
            new float[4 * DetectedPose.LANDMARKS], new float[4 * DetectedPose.LANDMARKS]);
    double heat = 0;
    double weights = Double.MIN_NORMAL;
    for (int point = 0; point < DetectedPose.LANDMARKS; point++) {
      double[] uv = refined(points, heatmap, point);
      float visibility = (float) TfLiteModel.sigmoid(points.get(VALUES_PER_POINT * point + 3));
      heat += visibility * uv[2];
      weights += visibility;
      double depth = points.get(VALUES_PER_POINT * point + 2) * crop.side() / INPUT_SIZE;
      put(
          pose.image(),
          point,
          crop.x(uv[0], uv[1]) / image.width(),
          crop.y(uv[0], uv[1]) / image.height(),
          depth / image.width(),
          visibility);
      double x = metres.get(3 * point);
      double y = metres.get(3 * point + 1);
      put(
          pose.world(),
          point,
          crop.cos() * x - crop.sin() * y,
          crop.sin() * x + crop.cos() * y,
          metres.get(3 * point + 2),
          visibility);
    }
    double[] hips = refined(points, heatmap, DetectedPose.LANDMARKS);
    double[] top = refined(points, heatmap, DetectedPose.LANDMARKS + 1);
    return new LandmarkResult(
        pose,
        new double[] {
          crop.x(hips[0], hips[1]),
          crop.y(hips[0], hips[1]),
          crop.x(top[0], top[1]),
          crop.y(top[0], top[1])
        },
        heat / weights);
  }

  private static void put(float[] rows, int point, double x, double y, double z, float visibility) {
    rows[4 * point] = (float) x;
    rows[4 * point + 1] = (float) y;
    rows[4 * point + 2] = (float) z;
    rows[4 * point + 3] = visibility;
  }

  /**
   * A point's u and v: the centroid of the heatmap around the regressed point, if it has a peak
   * there. MediaPipe adds no half cell, so neither does this. The third value is that peak's
   * height.
   */
  private static double[] refined(FloatBuffer points, FloatBuffer heatmap, int point) {
    double[] uv = {
      (double) points.get(VALUES_PER_POINT * point) / INPUT_SIZE,
      (double) points.get(VALUES_PER_POINT * point + 1) / INPUT_SIZE,
      0
    };
    int centerColumn = (int) (uv[0] * HEATMAP_SIZE);
    int centerRow = (int) (uv[1] * HEATMAP_SIZE);
    if (Math.min(centerColumn, centerRow) < 0
        || Math.max(centerColumn, centerRow) >= HEATMAP_SIZE) {
      return uv;
    }
    double peak = 0;
    double total = 0;
    double columns = 0;
    double rows = 0;
    for (int row = Math.max(0, centerRow - HEATMAP_RADIUS);
        row <= Math.min(HEATMAP_SIZE - 1, centerRow + HEATMAP_RADIUS);
        row++) {
      for (int column = Math.max(0, centerColumn - HEATMAP_RADIUS);
          column <= Math.min(HEATMAP_SIZE - 1, centerColumn + HEATMAP_RADIUS);
          column++) {
        double heat =
            TfLiteModel.sigmoid(heatmap.get((row * HEATMAP_SIZE + column) * OUTPUT_POINTS + point));
        peak = Math.max(peak, heat);
        total += heat;
        columns += heat * column;
        rows += heat * row;
      }
    }
    return peak < MIN_HEAT
        ? new double[] {uv[0], uv[1], peak}
        : new double[] {columns / total / HEATMAP_SIZE, rows / total / HEATMAP_SIZE, peak};
  }

  @Override
  public void close() {
    model.close();
  }
}
