package org.bonestream.solve.body.segment;

import java.util.Arrays;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Layout.Trait;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.capture.Observation.Origin;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * The working copy of one observation: its world and image landmarks joined into one set of points.
 * These are in the view's frame, whose +Z runs from the performer to the camera, since a detector
 * sees only a crop around the performer and knows no other.
 */
public final class ViewSpaceLandmarks {
  /** A detector's guess at a hidden landmark is still of some use; below this it is of none. */
  public static final double UNSEEN = 0.1;

  private static final double SEEN = 0.3;

  /** A limb this many metres behind its visible twin is hidden by the body, not out of view. */
  private static final double BEHIND = 0.15;

  /** No studio is this large, in metres, and no lens this wide, as a tangent. */
  private static final double FARTHEST = 1e4;

  private static final double WIDEST = 20;
  private static final double NEAREST_METRES = 0.2;
  private static final double FARTHEST_METRES = 200;
  private static final int LEFT_HIP = Landmark.LEFT_HIP.ordinal();
  private static final int LEFT_SHOULDER = Landmark.LEFT_SHOULDER.ordinal();

  /** The world landmarks from {@link #centre}, in metres. */
  final Vector3d[] world = Vectors.array(Landmark.COUNT);

  /** The same, moved across the view onto the rays of the image landmarks. */
  public final Vector3d[] points = Vectors.array(Landmark.COUNT);

  /** Towards each image landmark in the camera's frame, with z = -1; zero where there is none. */
  final Vector3d[] rays = Vectors.array(Landmark.COUNT);

  /** From 0 for a landmark that says nothing to 1 for one that was seen. */
  final double[] weights = new double[Landmark.COUNT];

  final double[] visibility = new double[Landmark.COUNT];

  /** The middle of the hips, or failing that of the shoulders, as the source gave it. */
  public final Vector3d centre = new Vector3d();

  /** From the view's frame to the camera's. */
  public final Quaterniond view = new Quaterniond();

  public Layout layout = Layout.DEFAULT;
  public Depth depth = Depth.NONE;
  public Origin origin = Origin.HIPS;

  public boolean mediaPipeDepth;

  /** Whether the image landmarks could be used. */
  public boolean pictured;

  /** From the camera to the centre in the world landmarks' metres, if pictured. */
  public double distance;

  private final double tangent;
  private final Vector3d scratch = new Vector3d();

  /** The field of view is in degrees across the picture's diagonal. */
  public ViewSpaceLandmarks(double fieldOfView) {
    tangent = StrictMath.tan(Math.toRadians(fieldOfView) / 2);
  }

  /** Returns whether there is enough of a body to solve: both shoulders or both hips. */
  public boolean load(Observation seen) {
    layout = seen.layout();
    depth = seen.depth();
    origin = seen.origin();
    mediaPipeDepth = hasMediaPipeDepth(seen);
    pictured = false;
    view.identity();
    readWorld(seen);
    int pair = hasPair(LEFT_HIP) ? LEFT_HIP : LEFT_SHOULDER;
    if (!hasPair(pair)) {
      return false;
    }
    world[pair].add(world[pair + 1], centre).mul(0.5);
    for (int i = 0; i < Landmark.COUNT; i++) {
      points[i].set(weights[i] > 0 ? world[i].sub(centre) : world[i].zero());
    }
    if (depth != Depth.TRIANGULATED && origin != Origin.STUDIO && seen.width() > 0) {
      readRays(seen);
      pictured = hasRay(pair) && hasRay(pair + 1) && placeOnRays(pair);
    }
    return true;
  }

  public boolean hasPair(int left) {
    return weights[left] > 0 && weights[left + 1] > 0;
  }

  boolean hasRay(int landmark) {
    return rays[landmark].z != 0;
  }

  /** Whether depth is MediaPipe's own, which is flattened and leans towards the camera. */
  public static boolean hasMediaPipeDepth(Observation seen) {
    return seen.layout().has(Trait.BLAZEPOSE_MODEL)
        && seen.depth() == Depth.DETECTED
        && seen.origin() == Origin.HIPS;
  }

  /** Moves the points along their rays by this share of a {@code DepthHint}. */
  public void takeHint(float[] nearer, double share) {
    int pair = hasPair(LEFT_HIP) ? LEFT_HIP : LEFT_SHOULDER;
    double ofCentre = (nearer[pair] + nearer[pair + 1]) / 2.0;
    for (int i = 0; pictured && i < Landmark.COUNT; i++) {
      double z = points[i].z + share * (nearer[i] - ofCentre);
      double ratio =
          Math.max(distance - z, NEAREST_METRES) / Math.max(distance - points[i].z, NEAREST_METRES);
      points[i].set(ratio * points[i].x, ratio * points[i].y, z);
    }
  }

  private void readWorld(Observation seen) {
    float[] xyz = seen.points();
    Arrays.fill(weights, 0);
    Arrays.fill(visibility, 0);
    for (int i = 0; i < Landmark.COUNT; i++) {
      world[i].set(xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]);
      rays[i].zero();
      if (world[i].lengthSquared() < FARTHEST * FARTHEST) {
        visibility[i] = Ramps.ramp(seen.visibility()[i], 0, 1);
      }
    }
    for (int i = 0; i < Landmark.COUNT; i++) {
      weights[i] = Ramps.ramp(visibility[i] + SEEN * behindTwin(i), UNSEEN, SEEN);
    }
  }

  /** From 0 to 1. The detector guesses the far limbs of a body seen from the side quite well. */
  private double behindTwin(int landmark) {
    int twin = Landmark.opposite(landmark);
    return visibility[landmark] >= SEEN || !(mediaPipeDepth || depth == Depth.LIFTED)
        ? 0
        : visibility[twin]
            * Ramps.ramp(visibility[landmark], 0, UNSEEN / 3)
            * Ramps.ramp(world[twin].z - world[landmark].z, 0, BEHIND);
  }

  private void readRays(Observation seen) {
    double width = seen.width();
    double height = seen.height();
    double perPixel = 2 * tangent / Math.sqrt(width * width + height * height);
    for (int i = 0; i < Landmark.COUNT; i++) {
      double x = (seen.pixels()[2 * i] - width / 2) * perPixel;
      double y = (height / 2 - seen.pixels()[2 * i + 1]) * perPixel;
      if (weights[i] > 0 && Math.abs(x) + Math.abs(y) < WIDEST) {
        rays[i].set(x, y, -1);
      }
    }
  }

  private boolean placeOnRays(int pair) {
    rays[pair].add(rays[pair + 1], scratch).normalize();
    view.set(scratch.y, -scratch.x, 0, 1 - scratch.z).normalize();
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (hasRay(i)) {
        view.transformInverseUnit(rays[i], points[i]);
        points[i].mul(1 / Math.max(-points[i].z, 1 / WIDEST));
      }
    }
    distance = distanceBySize();
    boolean usable = distance > NEAREST_METRES && distance < FARTHEST_METRES;
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (usable && hasRay(i)) {
        double range = Math.max(distance - world[i].z, NEAREST_METRES);
        points[i].set(points[i].x * range, points[i].y * range, world[i].z);
      } else {
        points[i].set(world[i]);
      }
    }
    if (!usable) {
      view.identity();
    }
    return usable;
  }

  /** Compares the long segments' sizes in metres and in the picture, which is in points by now. */
  private double distanceBySize() {
    double metres = 0;
    double angles = 0;
    for (int i = 0; i < Segment.LONG; i++) {
      Segment segment = Segment.ALL.get(i);
      int from = segment.fromA;
      int to = segment.toA;
      if (hasRay(from) && hasRay(to) && hasRay(segment.fromB) && hasRay(segment.toB)) {
        double weight = weights[from] * weights[to];
        double angle = flatLength(points, segment);
        metres += weight * (flatLength(world, segment) + angle * (world[from].z + world[to].z) / 2);
        angles += weight * angle;
      }
    }
    return metres / angles;
  }

  double worldLength(Segment segment) {
    return span(world, segment, scratch).length();
  }

  private double flatLength(Vector3d[] of, Segment segment) {
    span(of, segment, scratch);
    return Math.sqrt(scratch.x * scratch.x + scratch.y * scratch.y);
  }

  public static Vector3d span(Vector3d[] of, Segment segment, Vector3d dest) {
    return of[segment.toA]
        .add(of[segment.toB], dest)
        .sub(of[segment.fromA])
        .sub(of[segment.fromB])
        .mul(0.5);
  }
}
