package org.bonestream.input.infer;

import org.joml.Vector3d;

/** One person as followed so far. Distances are in metres, going by the size of the body. */
final class PersonTrack {
  /** How far the points may move between any two frames, and how much more in each second. */
  private static final double REACH_M = 0.45;

  private static final double REACH_M_PER_S = 3;
  private static final double FURTHEST_M = 2;

  /** A person is expected to go on as they went for this long at most. */
  private static final double COASTING_S = 0.3;

  private static final int SETTLED_FRAMES = 5;
  private static final double SMOOTHING = 0.2;

  /** In order of first appearance. */
  final int number;

  final String take;
  final String name;
  final long firstUs;
  long lastUs;
  int frames;

  /** Sums over its frames of {@link Detection#weight}, of points, and of weight times size. */
  double weight;

  double points;
  double prominence;

  /** The largest x and y of its points. */
  final Vector3d reach = new Vector3d();

  private final double[] places;
  private final Vector3d middle = new Vector3d();
  private final Vector3d velocity = new Vector3d();
  private double size;

  PersonTrack(int number, String take, long timestampUs, Detection first) {
    this.number = number;
    this.take = take;
    name = first.track;
    firstUs = timestampUs;
    lastUs = timestampUs;
    places = first.places.clone();
    size = first.size;
  }

  double secondsSince(long timestampUs) {
    return Math.abs((double) timestampUs - (double) lastUs) / 1e6;
  }

  /** How badly the detection would continue this track; infinite where it cannot. */
  double cost(Detection seen, long timestampUs) {
    double seconds = secondsSince(timestampUs);
    Vector3d shift = new Vector3d(velocity).mul(Math.min(seconds, COASTING_S));
    double sum = 0;
    int common = 0;
    for (int at = 0; at < places.length; at += 3) {
      double distance =
          shift.distance(
              seen.places[at] - places[at],
              seen.places[at + 1] - places[at + 1],
              seen.places[at + 2] - places[at + 2]);
      if (!Double.isNaN(distance)) {
        sum += distance;
        common++;
      }
    }
    double metres = (common > 0 ? sum / common : shift.add(middle).distance(seen.middle)) / size;
    // Few points tell little of a body's size.
    double growth = Math.abs(StrictMath.log(seen.size / size)) * seen.count * 3 / places.length;
    double misfit = metres + (Double.isNaN(growth) ? 0 : growth / 2);
    if (!(misfit <= Math.min(FURTHEST_M, REACH_M + REACH_M_PER_S * seconds))) {
      return Double.POSITIVE_INFINITY;
    }
    // A detector may split one person in two. The older track and the fuller part belong together.
    double part = Math.max(0, 1 - seen.weight * frames / weight);
    return misfit + 0.3 * part + 0.3 * seconds + (frames < SETTLED_FRAMES ? 0.25 : 0);
  }

  void add(Detection seen, long timestampUs) {
    Vector3d shift = new Vector3d();
    int common = 0;
    for (int at = 0; at < places.length; at += 3) {
      if (!Double.isNaN(seen.places[at] + places[at])) {
        shift.add(seen.places[at], seen.places[at + 1], seen.places[at + 2]);
        shift.sub(places[at], places[at + 1], places[at + 2]);
        common++;
      }
    }
    shift.div(Math.max(common, 1));
    for (int at = 0; at < places.length; at++) {
      reach.setComponent(
          at % 3, seen.places[at] > reach.get(at % 3) ? seen.places[at] : reach.get(at % 3));
      // A hidden point goes along with the rest.
      places[at] = Double.isNaN(seen.places[at]) ? places[at] + shift.get(at % 3) : seen.places[at];
    }
    double seconds = secondsSince(timestampUs);
    if (seconds > 0) {
      velocity.lerp(shift.div(seconds), SMOOTHING);
    }
    if (seen.size > 0) {
      size = size > 0 ? size + SMOOTHING * (seen.size - size) : seen.size;
      prominence += seen.weight * seen.size;
    }
    middle.set(seen.middle);
    lastUs = timestampUs;
    frames++;
    weight += seen.weight;
    points += seen.count;
  }
}
