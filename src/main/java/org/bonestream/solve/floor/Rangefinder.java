package org.bonestream.solve.floor;

import java.io.IOException;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;
import org.bonestream.filter.Ease;
import org.joml.Vector3d;

/**
 * A second opinion on distance from one camera: the lower a planted foot is in the picture, the
 * nearer it is. On a flat floor one over its distance is a straight line in the slope of its ray.
 * That line is fitted to the source's own distances, so the camera's height and tilt may be
 * unknown.
 */
final class Rangefinder implements Stateful {
  /** How far off the tilt may be in radians, and one over the source's distance as a share. */
  private static final double TILT_ERROR = 0.06;

  private static final double DISTANCE_ERROR = 0.035;

  /** The source's errors last about this many seconds. */
  private static final double ERROR_SECONDS = 1;

  /** How far off a sole's height may be, in metres. */
  private static final double SOLE_ERROR = 0.035;

  /** The most that a foot is moved, as a share of its distance. */
  private static final double MOST = 0.12;

  private static final double MEMORY_SECONDS = 30;

  /** A camera that is not this many metres above and away from a foot learns nothing from it. */
  private static final double CLEAR = 0.2;

  // Running sums over planted feet, weighted by seconds: x is the slope and y one over distance.
  private double weight;
  private double x;
  private double y;
  private double xx;
  private double xy;

  void learn(Stance stance) {
    double kept = 1 - Ease.share(stance.seconds, MEMORY_SECONDS);
    weight *= kept;
    x *= kept;
    y *= kept;
    xx *= kept;
    xy *= kept;
    for (int side = 0; side < 2; side++) {
      if (tells(stance, side)) {
        double nearness = 1 / distance(stance, side);
        double slope = drop(stance, side) * nearness;
        double added = Math.min(stance.seconds, ERROR_SECONDS) / 2;
        weight += added;
        x += added * slope;
        y += added * nearness;
        xx += added * slope * slope;
        xy += added * slope * nearness;
      }
    }
  }

  /** Fills in how much farther the root should be, in metres. */
  void judge(Stance stance) {
    double sum = 0;
    int feet = 0;
    for (int side = 0; side < 2; side++) {
      if (weight > 0 && x > 0 && tells(stance, side)) {
        sum += farther(stance, side);
        feet++;
      }
    }
    stance.ranged = feet > 0;
    stance.farther = feet > 0 ? sum / feet : 0;
  }

  private double farther(Stance stance, int side) {
    double meanX = x / weight;
    double meanY = y / weight;
    double prior = ERROR_SECONDS * square(DISTANCE_ERROR * square(meanX) / TILT_ERROR);
    double gradient = (xy - x * meanY + prior * meanY / meanX) / (xx - x * meanX + prior);
    double distance = distance(stance, side);
    double drop = drop(stance, side);
    double fitted = meanY + gradient * (drop / distance - meanX);
    // The higher the camera, the better the floor shows distance.
    double believed = 1 / (1 + square(SOLE_ERROR / (drop * DISTANCE_ERROR)));
    return believed * distance * Ease.within(1 - fitted * distance, MOST);
  }

  private static boolean tells(Stance stance, int side) {
    return stance.travel() == Travel.CAMERA
        && stance.legs[side].planted
        && drop(stance, side) > CLEAR
        && distance(stance, side) > CLEAR;
  }

  /** How far the sole is below the camera. */
  private static double drop(Stance stance, int side) {
    return -stance.root.y - stance.legs[side].soleHeight();
  }

  private static double distance(Stance stance, int side) {
    Vector3d ankle = stance.legs[side].ankle;
    return Vector3d.length(stance.root.x + ankle.x, 0, stance.root.z + ankle.z);
  }

  private static double square(double value) {
    return value * value;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    weight = io.number(weight);
    x = io.number(x);
    y = io.number(y);
    xx = io.number(xx);
    xy = io.number(xy);
  }
}
