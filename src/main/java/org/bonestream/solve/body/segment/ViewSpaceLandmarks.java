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
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * The working copy of one observation, with its world and image landmarks merged into one set of
 * points. The points are in view space, whose +Z runs from the performer to the camera, because a
 * detector sees only a crop around the performer and reports in that crop's axes.
 */
public final class ViewSpaceLandmarks {
  /**
   * A landmark with a lower visibility has no weight. Above it, even a detector's guess is of some
   * use.
   */
  public static final double MIN_VISIBILITY = 0.1;

  /** A landmark has its full weight from this visibility on. */
  private static final double FULL_WEIGHT_VISIBILITY = 0.3;

  /**
   * A landmark this far behind its visible counterpart is occluded by the body, and not out of
   * view.
   */
  private static final double OCCLUSION_DEPTH_METERS = 0.15;

  /** A world landmark farther from the origin than this is corrupt. */
  private static final double MAX_COORDINATE_METERS = 1e4;

  /** No lens is so wide that a ray's angle from its axis has this tangent. */
  private static final double MAX_RAY_TANGENT = 20;

  private static final double MIN_DISTANCE_METERS = 0.2;
  private static final double MAX_DISTANCE_METERS = 200;
  private static final int LEFT_HIP = Landmark.LEFT_HIP.ordinal();
  private static final int LEFT_SHOULDER = Landmark.LEFT_SHOULDER.ordinal();

  /** The world landmarks relative to {@link #center}, in metres. */
  final Vector3d[] world = Vectors.array(Landmark.COUNT);

  /** The world landmarks, moved at constant depth onto the rays of the image landmarks. */
  final Vector3d[] points = Vectors.array(Landmark.COUNT);

  /** The ray to each image landmark in camera space, with z = -1; zero where there is none. */
  final Vector3d[] rays = Vectors.array(Landmark.COUNT);

  /** From 0 for a landmark that carries no information to 1 for one that was seen. */
  final double[] weights = new double[Landmark.COUNT];

  final double[] visibility = new double[Landmark.COUNT];

  private final Vector3d center = new Vector3d();
  private final Quaterniond viewToCamera = new Quaterniond();
  private Layout layout = Layout.DEFAULT;
  private Depth depth = Depth.NONE;
  private Origin origin = Origin.HIPS;
  private boolean mediaPipeDepth;
  private boolean hasImage;
  private double distance;

  private final double halfFovTangent;
  private final Vector3d scratch = new Vector3d();

  /** The field of view is in degrees across the image's diagonal. */
  public ViewSpaceLandmarks(double fieldOfView) {
    halfFovTangent = StrictMath.tan(Math.toRadians(fieldOfView) / 2);
  }

  /**
   * Loads an observation. Returns whether there is enough of a body to solve: both shoulders or
   * both hips.
   */
  public boolean load(Observation observation) {
    layout = observation.layout();
    depth = observation.depth();
    origin = observation.origin();
    mediaPipeDepth = hasMediaPipeDepth(observation);
    hasImage = false;
    viewToCamera.identity();
    readWorld(observation);
    int pair = hasPair(LEFT_HIP) ? LEFT_HIP : LEFT_SHOULDER;
    if (!hasPair(pair)) {
      return false;
    }
    world[pair].add(world[pair + 1], center).mul(0.5);
    for (int i = 0; i < Landmark.COUNT; i++) {
      points[i].set(weights[i] > 0 ? world[i].sub(center) : world[i].zero());
    }
    if (depth != Depth.TRIANGULATED && origin != Origin.STUDIO && observation.width() > 0) {
      readRays(observation);
      hasImage = hasRay(pair) && hasRay(pair + 1) && placeOnRays(pair);
    }
    return true;
  }

  /** A landmark relative to {@link #center}, in view space and metres. */
  public Vector3dc point(int landmark) {
    return points[landmark];
  }

  /** The middle of the hips, or failing that of the shoulders, in the source's space. */
  public Vector3dc center() {
    return center;
  }

  /** The rotation from view space to camera space. */
  public Quaterniondc viewToCamera() {
    return viewToCamera;
  }

  public Layout layout() {
    return layout;
  }

  public Depth depth() {
    return depth;
  }

  public Origin origin() {
    return origin;
  }

  /** Whether the image landmarks could be used. */
  public boolean hasImage() {
    return hasImage;
  }

  /**
   * The distance from the camera to the centre, in the world landmarks' metres. It is known only if
   * {@link #hasImage}.
   */
  public double distance() {
    return distance;
  }

  /** Whether this left landmark and its right counterpart both have weight. */
  public boolean hasPair(int left) {
    return weights[left] > 0 && weights[left + 1] > 0;
  }

  boolean hasRay(int landmark) {
    return rays[landmark].z != 0;
  }

  /** {@link #hasMediaPipeDepth(Observation)} for the loaded observation. */
  public boolean hasMediaPipeDepth() {
    return mediaPipeDepth;
  }

  /** Whether depth is MediaPipe's own, which is flattened and leans towards the camera. */
  public static boolean hasMediaPipeDepth(Observation observation) {
    return observation.layout().has(Trait.BLAZEPOSE_MODEL)
        && observation.depth() == Depth.DETECTED
        && observation.origin() == Origin.HIPS;
  }

  /** Moves the points along their rays by this fraction of a {@code DepthHint}. */
  public void applyDepthHint(float[] depthOffsets, double fraction) {
    int pair = hasPair(LEFT_HIP) ? LEFT_HIP : LEFT_SHOULDER;
    double centerOffset = (depthOffsets[pair] + depthOffsets[pair + 1]) / 2.0;
    for (int i = 0; hasImage && i < Landmark.COUNT; i++) {
      double z = points[i].z + fraction * (depthOffsets[i] - centerOffset);
      double ratio =
          Math.max(distance - z, MIN_DISTANCE_METERS)
              / Math.max(distance - points[i].z, MIN_DISTANCE_METERS);
      points[i].set(ratio * points[i].x, ratio * points[i].y, z);
    }
  }

  private void readWorld(Observation observation) {
    float[] xyz = observation.points();
    Arrays.fill(weights, 0);
    Arrays.fill(visibility, 0);
    for (int i = 0; i < Landmark.COUNT; i++) {
      world[i].set(xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]);
      rays[i].zero();
      if (world[i].lengthSquared() < MAX_COORDINATE_METERS * MAX_COORDINATE_METERS) {
        visibility[i] = Ramps.ramp(observation.visibility()[i], 0, 1);
      }
    }
    for (int i = 0; i < Landmark.COUNT; i++) {
      weights[i] =
          Ramps.ramp(
              visibility[i] + FULL_WEIGHT_VISIBILITY * occlusion(i),
              MIN_VISIBILITY,
              FULL_WEIGHT_VISIBILITY);
    }
  }

  /**
   * From 0 to 1: how surely a faint landmark is occluded by the body. A detector guesses the far
   * limbs of a body seen from the side quite well, so those keep their weight.
   */
  private double occlusion(int landmark) {
    int opposite = Landmark.opposite(landmark);
    return visibility[landmark] >= FULL_WEIGHT_VISIBILITY
            || !(mediaPipeDepth || depth == Depth.LIFTED)
        ? 0
        : visibility[opposite]
            * Ramps.ramp(visibility[landmark], 0, MIN_VISIBILITY / 3)
            * Ramps.ramp(world[opposite].z - world[landmark].z, 0, OCCLUSION_DEPTH_METERS);
  }

  private void readRays(Observation observation) {
    double width = observation.width();
    double height = observation.height();
    double perPixel = 2 * halfFovTangent / Math.sqrt(width * width + height * height);
    for (int i = 0; i < Landmark.COUNT; i++) {
      double x = (observation.pixels()[2 * i] - width / 2) * perPixel;
      double y = (height / 2 - observation.pixels()[2 * i + 1]) * perPixel;
      if (weights[i] > 0 && Math.abs(x) + Math.abs(y) < MAX_RAY_TANGENT) {
        rays[i].set(x, y, -1);
      }
    }
  }

  private boolean placeOnRays(int pair) {
    rays[pair].add(rays[pair + 1], scratch).normalize();
    viewToCamera.set(scratch.y, -scratch.x, 0, 1 - scratch.z).normalize();
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (hasRay(i)) {
        viewToCamera.transformInverseUnit(rays[i], points[i]);
        points[i].mul(1 / Math.max(-points[i].z, 1 / MAX_RAY_TANGENT));
      }
    }
    distance = distanceBySize();
    boolean usable = distance > MIN_DISTANCE_METERS && distance < MAX_DISTANCE_METERS;
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (usable && hasRay(i)) {
        double range = Math.max(distance - world[i].z, MIN_DISTANCE_METERS);
        points[i].set(points[i].x * range, points[i].y * range, world[i].z);
      } else {
        points[i].set(world[i]);
      }
    }
    if (!usable) {
      viewToCamera.identity();
    }
    return usable;
  }

  /**
   * The distance from the camera in metres, from the long segments' metric sizes over their angular
   * sizes. {@link #points} must hold the rays in view space.
   */
  private double distanceBySize() {
    double meters = 0;
    double angles = 0;
    for (int i = 0; i < Segment.LONG_COUNT; i++) {
      Segment segment = Segment.ALL.get(i);
      int from = segment.fromA;
      int to = segment.toA;
      if (hasRay(from) && hasRay(to) && hasRay(segment.fromB) && hasRay(segment.toB)) {
        double weight = weights[from] * weights[to];
        double angle = inPlaneLength(points, segment);
        meters +=
            weight * (inPlaneLength(world, segment) + angle * (world[from].z + world[to].z) / 2);
        angles += weight * angle;
      }
    }
    return meters / angles;
  }

  double worldLength(Segment segment) {
    return span(world, segment, scratch).length();
  }

  private double inPlaneLength(Vector3d[] positions, Segment segment) {
    span(positions, segment, scratch);
    return Math.sqrt(scratch.x * scratch.x + scratch.y * scratch.y);
  }

  /** The vector from a segment's start to its end, among these landmark positions. */
  public static Vector3d span(Vector3d[] positions, Segment segment, Vector3d dest) {
    return positions[segment.toA]
        .add(positions[segment.toB], dest)
        .sub(positions[segment.fromA])
        .sub(positions[segment.fromB])
        .mul(0.5);
  }
}
