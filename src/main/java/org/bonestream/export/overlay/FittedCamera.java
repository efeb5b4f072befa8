package org.bonestream.export.overlay;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.bonestream.math.Quaternions;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * Follows the camera that maps a solved take onto one view's image landmarks (resection). It may be
 * hand-held, so it moves, but it is rigid and smooth: its rotation is fitted to two seconds at a
 * time, and its position to a few frames. It cannot hide a wrong limb.
 */
final class FittedCamera {
  /** The rotation is fitted at this interval, and interpolated in between. */
  private static final long KEY_INTERVAL_US = 500_000;

  private static final long ROTATION_WINDOW_US = 1_000_000;

  /** The standard deviation of the Gaussian that smooths the position. */
  private static final double POSITION_SMOOTHING_US = 50_000;

  /** The camera's pose, and the sighting nearest in time. */
  record Placement(Quaterniondc rotation, Vector3dc translation, Sighting nearest) {}

  private final Iterator<Sighting> source;
  private final Deque<Sighting> window = new ArrayDeque<>();
  private long keyUs;
  private Quaterniond before;
  private Quaterniond after;

  /** The sightings must be usable and in time order, and there must be one. */
  FittedCamera(Iterator<Sighting> sightings) {
    source = sightings;
    window.add(source.next());
    keyUs = window.getFirst().timeUs;
    before = RotationSearch.fit(around(keyUs), keyUs, null);
    after = key(keyUs + KEY_INTERVAL_US, before);
  }

  /** The rotation at the latest key that was passed, or else at the first. */
  Quaterniondc rotation() {
    return before;
  }

  /** Times must not fall. */
  Placement at(long timeUs) {
    while (timeUs >= keyUs + KEY_INTERVAL_US) {
      keyUs += KEY_INTERVAL_US;
      before = after;
      after = key(keyUs + KEY_INTERVAL_US, before);
    }
    Quaterniond rotation =
        Quaternions.slerp(
            new Quaterniond(before),
            after,
            Math.max(0, (double) (timeUs - keyUs) / KEY_INTERVAL_US));
    Sighting nearest =
        window.stream()
            .min(Comparator.comparingLong(each -> Math.abs(each.timeUs - timeUs)))
            .orElseThrow();
    return new Placement(rotation, smoothedTranslation(rotation, nearest.timeUs), nearest);
  }

  /** By local linear regression, since a mean would lag where the sightings begin and end. */
  private Vector3d smoothedTranslation(Quaterniond rotation, long timeUs) {
    Vector3d sum = new Vector3d();
    Vector3d moment = new Vector3d();
    double total = 0;
    double first = 0;
    // This keeps the slope at zero when there is only one sighting.
    double second = 1e-6;
    for (Sighting each : window) {
      double distance = (double) (each.timeUs - timeUs) / POSITION_SMOOTHING_US;
      if (Math.abs(distance) < 3) {
        double weight = StrictMath.exp(-distance * distance / 2);
        Vector3d translation = each.translation(rotation);
        sum.fma(weight, translation);
        moment.fma(weight * distance, translation);
        total += weight;
        first += weight * distance;
        second += weight * distance * distance;
      }
    }
    return sum.mul(second).fma(-first, moment).div(total * second - first * first);
  }

  /** While nobody is seen, the camera is taken to stand still. */
  private Quaterniond key(long timeUs, Quaterniond previous) {
    List<Sighting> near = around(timeUs);
    return near.isEmpty() ? previous : RotationSearch.fit(near, timeUs, previous);
  }

  /** Moves the window on. It keeps one sighting beyond each end, so it is never empty. */
  private List<Sighting> around(long timeUs) {
    while (window.getLast().timeUs <= timeUs + ROTATION_WINDOW_US && source.hasNext()) {
      window.add(source.next());
    }
    Sighting dropped = null;
    while (!window.isEmpty() && window.getFirst().timeUs < timeUs - ROTATION_WINDOW_US) {
      dropped = window.removeFirst();
    }
    if (dropped != null) {
      window.addFirst(dropped);
    }
    return window.stream()
        .filter(each -> Math.abs(each.timeUs - timeUs) <= ROTATION_WINDOW_US)
        .toList();
  }
}
