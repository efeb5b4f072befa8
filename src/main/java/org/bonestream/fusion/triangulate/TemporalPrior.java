package org.bonestream.fusion.triangulate;

import org.bonestream.capture.Landmark;
import org.bonestream.fusion.camera.Geometry;
import org.joml.Vector3d;

/**
 * Where the neighbouring moments say that the landmarks are.
 *
 * @param points unknown where they do not say
 * @param travel how far each landmark moves in one step; a fast one is harder to foresee
 * @param looseness 1 between neighbours a thirtieth of a second away, and more for a worse guess
 */
record TemporalPrior(Vector3d[] points, Vector3d[] travel, double looseness) {
  static final TemporalPrior NONE =
      new TemporalPrior(Geometry.unknown(Landmark.COUNT), Geometry.zeros(Landmark.COUNT), 1);

  /** A neighbour further away than this says nothing. */
  static final long REACH_US = 250_000;

  private static final double USUAL_STEP_US = 1e6 / 30;

  /** The share of the last step that is expected again. All of it would repeat its noise too. */
  private static final double MOMENTUM = 0.6;

  private static final double AHEAD_LOOSENESS = 1.5;

  /** The share that the further pair of neighbours has in a guide from both sides. */
  private static final double FAR = 0.4;

  /** Carries on from the last two bodies; the one before the last may be unknown. */
  static TemporalPrior ahead(WorldLandmarks before, WorldLandmarks last, long timeUs) {
    long stepUs = timeUs - last.timeUs();
    if (stepUs > REACH_US) {
      return NONE;
    }
    double share = Math.min(2, (double) stepUs / Math.max(1, last.timeUs() - before.timeUs()));
    Vector3d[] points = new Vector3d[Landmark.COUNT];
    Vector3d[] travel = new Vector3d[Landmark.COUNT];
    for (int i = 0; i < Landmark.COUNT; i++) {
      travel[i] = new Vector3d(last.points()[i]).sub(before.points()[i]).mul(share);
      if (!Geometry.known(travel[i])) {
        travel[i].zero();
      }
      points[i] = new Vector3d(last.points()[i]).fma(MOMENTUM, travel[i]);
    }
    return new TemporalPrior(points, travel, AHEAD_LOOSENESS * looseness(stepUs));
  }

  /** Goes straight from one body to the other. */
  static TemporalPrior between(WorldLandmarks before, WorldLandmarks after, long timeUs) {
    long spanUs = after.timeUs() - before.timeUs();
    if (spanUs > 2 * REACH_US) {
      return NONE;
    }
    double share = (double) (timeUs - before.timeUs()) / spanUs;
    Vector3d[] points = new Vector3d[Landmark.COUNT];
    Vector3d[] travel = new Vector3d[Landmark.COUNT];
    for (int i = 0; i < Landmark.COUNT; i++) {
      travel[i] = new Vector3d(after.points()[i]).sub(before.points()[i]);
      points[i] = new Vector3d(before.points()[i]).fma(share, travel[i]);
      travel[i].mul(0.5);
    }
    return new TemporalPrior(points, travel, looseness(spanUs / 2));
  }

  /** Part of the way to a guide from further neighbours, where that one knows the landmark. */
  TemporalPrior blended(TemporalPrior other) {
    Vector3d[] mixed = new Vector3d[Landmark.COUNT];
    for (int i = 0; i < Landmark.COUNT; i++) {
      mixed[i] = new Vector3d(points[i]);
      if (Geometry.known(other.points[i])) {
        mixed[i].lerp(other.points[i], FAR);
      }
    }
    return new TemporalPrior(mixed, travel, looseness);
  }

  private static double looseness(long stepUs) {
    return Math.max(0.5, stepUs / USUAL_STEP_US);
  }
}
