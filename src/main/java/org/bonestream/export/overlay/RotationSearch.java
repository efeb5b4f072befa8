package org.bonestream.export.overlay;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bonestream.math.Quaternions;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * Finds the one rotation of a camera that best fits several sightings, by compass search (Kolda,
 * Lewis and Torczon, 2003). A body is nearly flat and leaves the rotation in doubt, so weak priors
 * prefer a camera that is level and that has not turned.
 */
final class RotationSearch {
  private static final int MAX_SIGHTINGS = 24;
  private static final int HEADINGS = 12;
  private static final double FIRST_STEP_RAD = 0.16;
  private static final double LAST_STEP_RAD = 0.002;

  /** The priors' weights are in the unit of {@link Sighting#cost} for each radian squared. */
  private static final double TURN_WEIGHT = 0.1;

  private static final double PITCH_WEIGHT = 0.02;

  /** So that the camera is found again after a cut. */
  private static final double MAX_TURN_COST = 0.05;

  /** A sighting this far from the time that is fitted counts half. */
  private static final double HALF_WEIGHT_US = 300_000;

  private final List<Sighting> sightings;
  private final double[] weights;
  private final double totalWeight;
  private final @Nullable Quaterniondc previous;

  private RotationSearch(List<Sighting> sightings, long timeUs, @Nullable Quaterniondc previous) {
    this.sightings = sightings;
    this.previous = previous;
    weights =
        sightings.stream()
            .mapToDouble(each -> Math.abs((double) (each.timeUs - timeUs)) / HALF_WEIGHT_US)
            .map(distance -> 1 / (1 + distance * distance))
            .toArray();
    totalWeight = Arrays.stream(weights).sum();
  }

  /** There must be at least one sighting. */
  static Quaterniond fit(List<Sighting> all, long timeUs, @Nullable Quaterniondc previous) {
    int count = Math.min(MAX_SIGHTINGS, all.size());
    RotationSearch search =
        new RotationSearch(
            IntStream.range(0, count).mapToObj(i -> all.get(i * all.size() / count)).toList(),
            timeUs,
            previous);
    Stream<Quaterniond> level =
        IntStream.range(0, HEADINGS)
            .mapToObj(i -> new Quaterniond().rotationY(2 * Math.PI * i / HEADINGS));
    Comparator<Quaterniond> byCost = Comparator.comparingDouble(search::cost);
    Stream<Quaterniond> starts =
        previous == null
            ? level
            : Stream.of(new Quaterniond(previous), level.min(byCost).orElseThrow());
    return starts.map(search::refined).min(byCost).orElseThrow();
  }

  private Quaterniond refined(Quaterniond start) {
    Quaterniond best = start;
    double least = cost(best);
    for (double step = FIRST_STEP_RAD; step > LAST_STEP_RAD; ) {
      double before = least;
      for (int move = 0; move < 6; move++) {
        Vector3d turn = new Vector3d().setComponent(move / 2, move % 2 == 0 ? step : -step);
        Quaterniond moved = Quaternions.fromVector(turn).mul(best).normalize();
        double cost = cost(moved);
        if (cost < least) {
          best = moved;
          least = cost;
        }
      }
      step /= before - least > 1e-6 ? 1 : 2;
    }
    return best;
  }

  private double cost(Quaterniond rotation) {
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      sum += weights[i] * sightings.get(i).cost(rotation);
    }
    double pitch = rotation.transformUnit(new Vector3d(0, 1, 0)).z;
    // For small turns, this is the square of the angle.
    double turn = previous == null ? 0 : 8 * (1 - Math.abs(rotation.dot(previous)));
    return sum / totalWeight
        + PITCH_WEIGHT * pitch * pitch
        + Math.min(MAX_TURN_COST, TURN_WEIGHT * turn);
  }
}
