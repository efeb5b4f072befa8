package org.bonestream.input.infer;

import org.joml.Vector3d;

/**
 * The track of one person so far, with a constant-velocity motion model. Distances are converted to
 * metres by the size of the body. The matching cost and its constants are our own heuristic.
 */
final class PersonTrack {
  /** The gate for matching: how far the points may move between any two frames, in metres. */
  private static final double GATE_M = 0.45;

  /** How fast the gate widens while the person is not detected, in metres per second. */
  private static final double GATE_GROWTH_M_PER_S = 3;

  /** The gate never gets wider than this many metres. */
  private static final double MAX_GATE_M = 2;

  /** The velocity is extrapolated for at most this many seconds. */
  private static final double MAX_COASTING_S = 0.3;

  /** A track with fewer frames is tentative, and costs more to continue. */
  private static final int MIN_CONFIRMED_FRAMES = 5;

  /** The weight of a new detection in the exponential moving averages of velocity and size. */
  private static final double SMOOTHING = 0.2;

  /** The track's number, in order of first appearance. */
  final int number;

  final String take;

  /** The ID that the file's own tracker gave, or empty. */
  final String trackId;

  final long firstUs;
  long lastUs;
  int frames;

  /** The sum of {@link Detection#confidenceSum} over the track's frames. */
  double confidenceSum;

  /** The sum of the numbers of points over the track's frames. */
  double pointSum;

  /**
   * The sum of confidence times body size over the track's frames. It is highest for the person who
   * is seen longest and largest.
   */
  double prominence;

  /** The largest coordinates that any of its points has had. */
  final Vector3d extent = new Vector3d();

  private final double[] positions;
  private final Vector3d centroid = new Vector3d();
  private final Vector3d velocity = new Vector3d();
  private double unitsPerMeter;

  PersonTrack(int number, String take, long timestampUs, Detection first) {
    this.number = number;
    this.take = take;
    trackId = first.trackId;
    firstUs = timestampUs;
    lastUs = timestampUs;
    positions = first.positions.clone();
    unitsPerMeter = first.unitsPerMeter;
  }

  double secondsSince(long timestampUs) {
    return Math.abs((double) timestampUs - (double) lastUs) / 1e6;
  }

  /**
   * The cost of continuing this track with the detection, roughly in metres. It is infinite if the
   * detection is outside the gate.
   */
  double cost(Detection detection, long timestampUs) {
    double seconds = secondsSince(timestampUs);
    Vector3d displacement = new Vector3d(velocity).mul(Math.min(seconds, MAX_COASTING_S));
    double sum = 0;
    int common = 0;
    for (int at = 0; at < positions.length; at += 3) {
      double distance =
          displacement.distance(
              detection.positions[at] - positions[at],
              detection.positions[at + 1] - positions[at + 1],
              detection.positions[at + 2] - positions[at + 2]);
      if (!Double.isNaN(distance)) {
        sum += distance;
        common++;
      }
    }
    double meters =
        (common > 0 ? sum / common : displacement.add(centroid).distance(detection.centroid))
            / unitsPerMeter;
    // Few points tell little of a body's size.
    double sizeChange =
        Math.abs(StrictMath.log(detection.unitsPerMeter / unitsPerMeter))
            * detection.pointCount
            * 3
            / positions.length;
    double residual = meters + (Double.isNaN(sizeChange) ? 0 : sizeChange / 2);
    if (!(residual <= Math.min(MAX_GATE_M, GATE_M + GATE_GROWTH_M_PER_S * seconds))) {
      return Double.POSITIVE_INFINITY;
    }
    // A detector may split one person in two. The older track and the fuller part belong together.
    double missingFraction = Math.max(0, 1 - detection.confidenceSum * frames / confidenceSum);
    return residual
        + 0.3 * missingFraction
        + 0.3 * seconds
        + (frames < MIN_CONFIRMED_FRAMES ? 0.25 : 0);
  }

  void add(Detection detection, long timestampUs) {
    Vector3d displacement = new Vector3d();
    int common = 0;
    for (int at = 0; at < positions.length; at += 3) {
      if (!Double.isNaN(detection.positions[at] + positions[at])) {
        displacement.add(
            detection.positions[at], detection.positions[at + 1], detection.positions[at + 2]);
        displacement.sub(positions[at], positions[at + 1], positions[at + 2]);
        common++;
      }
    }
    displacement.div(Math.max(common, 1));
    for (int at = 0; at < positions.length; at++) {
      extent.setComponent(
          at % 3,
          detection.positions[at] > extent.get(at % 3)
              ? detection.positions[at]
              : extent.get(at % 3));
      // A hidden point moves by the mean displacement of the others.
      positions[at] =
          Double.isNaN(detection.positions[at])
              ? positions[at] + displacement.get(at % 3)
              : detection.positions[at];
    }
    double seconds = secondsSince(timestampUs);
    if (seconds > 0) {
      velocity.lerp(displacement.div(seconds), SMOOTHING);
    }
    if (detection.unitsPerMeter > 0) {
      unitsPerMeter =
          unitsPerMeter > 0
              ? unitsPerMeter + SMOOTHING * (detection.unitsPerMeter - unitsPerMeter)
              : detection.unitsPerMeter;
      prominence += detection.confidenceSum * detection.unitsPerMeter;
    }
    centroid.set(detection.centroid);
    lastUs = timestampUs;
    frames++;
    confidenceSum += detection.confidenceSum;
    pointSum += detection.pointCount;
  }
}
