package org.bonestream.fusion.triangulate;

import org.bonestream.capture.Landmark;
import org.bonestream.fusion.camera.Geometry;
import org.joml.Vector3d;

/**
 * The landmarks' positions as the neighbouring frames predict them, in world space and metres.
 *
 * @param points unknown where there is no prediction
 * @param displacement how far each landmark moves in one frame; a fast one is harder to predict
 * @param sigmaScale the factor on the prior's standard deviations: 1 between neighbours that are
 *     each a thirtieth of a second away, and more for a worse prediction
 */
record TemporalPrior(Vector3d[] points, Vector3d[] displacement, double sigmaScale) {
  static final TemporalPrior NONE =
      new TemporalPrior(
          Geometry.unknownPoints(Landmark.COUNT), Geometry.zeroVectors(Landmark.COUNT), 1);

  /** A neighbour that is further away in time than this gives no prediction. */
  static final long MAX_GAP_US = 250_000;

  private static final double NOMINAL_INTERVAL_US = 1e6 / 30;

  /**
   * The fraction of the last displacement that is extrapolated. All of it would repeat its noise
   * too.
   */
  private static final double VELOCITY_RETENTION = 0.6;

  /** How many times less certain an extrapolation is than an interpolation. */
  private static final double EXTRAPOLATION_SIGMA_SCALE = 1.5;

  /** The weight of the further pair of neighbours in {@link #blended}. */
  private static final double FAR_NEIGHBOR_WEIGHT = 0.4;

  /** Extrapolates from the last two bodies. The earlier one may be unknown. */
  static TemporalPrior extrapolated(WorldLandmarks before, WorldLandmarks last, long timeUs) {
    long intervalUs = timeUs - last.timeUs();
    if (intervalUs > MAX_GAP_US) {
      return NONE;
    }
    double fraction =
        Math.min(2, (double) intervalUs / Math.max(1, last.timeUs() - before.timeUs()));
    Vector3d[] points = new Vector3d[Landmark.COUNT];
    Vector3d[] displacement = new Vector3d[Landmark.COUNT];
    for (int i = 0; i < Landmark.COUNT; i++) {
      displacement[i] = new Vector3d(last.points()[i]).sub(before.points()[i]).mul(fraction);
      if (!Geometry.isKnown(displacement[i])) {
        displacement[i].zero();
      }
      points[i] = new Vector3d(last.points()[i]).fma(VELOCITY_RETENTION, displacement[i]);
    }
    return new TemporalPrior(
        points, displacement, EXTRAPOLATION_SIGMA_SCALE * sigmaScale(intervalUs));
  }

  /** Interpolates linearly between two bodies. */
  static TemporalPrior interpolated(WorldLandmarks before, WorldLandmarks after, long timeUs) {
    long spanUs = after.timeUs() - before.timeUs();
    if (spanUs > 2 * MAX_GAP_US) {
      return NONE;
    }
    double fraction = (double) (timeUs - before.timeUs()) / spanUs;
    Vector3d[] points = new Vector3d[Landmark.COUNT];
    Vector3d[] displacement = new Vector3d[Landmark.COUNT];
    for (int i = 0; i < Landmark.COUNT; i++) {
      displacement[i] = new Vector3d(after.points()[i]).sub(before.points()[i]);
      points[i] = new Vector3d(before.points()[i]).fma(fraction, displacement[i]);
      displacement[i].mul(0.5);
    }
    return new TemporalPrior(points, displacement, sigmaScale(spanUs / 2));
  }

  /** Mixes in the prior from a further pair of neighbours, where that one has the landmark. */
  TemporalPrior blended(TemporalPrior other) {
    Vector3d[] mixed = new Vector3d[Landmark.COUNT];
    for (int i = 0; i < Landmark.COUNT; i++) {
      mixed[i] = new Vector3d(points[i]);
      if (Geometry.isKnown(other.points[i])) {
        mixed[i].lerp(other.points[i], FAR_NEIGHBOR_WEIGHT);
      }
    }
    return new TemporalPrior(mixed, displacement, sigmaScale);
  }

  private static double sigmaScale(long intervalUs) {
    return Math.max(0.5, intervalUs / NOMINAL_INTERVAL_US);
  }
}
