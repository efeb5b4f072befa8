package org.bonestream.solve.body.segment;

import java.util.Objects;
import java.util.function.ToDoubleFunction;
import org.bonestream.capture.Landmark;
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
import org.jspecify.annotations.Nullable;

/**
 * The working copy of one observation, with its world and image landmarks in one space. That is
 * view space, whose +Z runs from the performer to the camera, because a detector sees only a crop
 * around the performer and reports in that crop's axes. Lengths are in the world landmarks' metres.
 * With none, they are those of a body of the usual size.
 */
public final class ViewSpaceLandmarks {
  /** A keypoint with a lower visibility is a placeholder. */
  public static final double MIN_VISIBILITY = 0.1;

  /** The same limit for a detector that estimates hidden points, whose guesses are of use. */
  private static final double MIN_ESTIMATED_VISIBILITY = 0.005;

  /** A landmark has its full weight from this visibility on. */
  private static final double FULL_WEIGHT_VISIBILITY = 0.3;

  /** A world landmark farther from the origin than this is corrupt. */
  private static final double MAX_COORDINATE_METERS = 1e4;

  /** No lens is so wide that a ray's angle from its axis has this tangent. */
  private static final double MAX_RAY_TANGENT = 20;

  /** The fraction of a segment's length that lies in the image plane, on average. */
  private static final double MEAN_FORESHORTENING = 0.85;

  private static final double MIN_DISTANCE_METERS = 0.2;
  private static final double MAX_DISTANCE_METERS = 200;
  private static final int LEFT_HIP = Landmark.LEFT_HIP.ordinal();
  private static final int LEFT_SHOULDER = Landmark.LEFT_SHOULDER.ordinal();

  /** The world landmarks relative to {@link #center}; zero where there is none. */
  final Vector3d[] world = Vectors.array(Landmark.COUNT);

  /** The image landmarks' x and y, on their rays at the world landmarks' depth. */
  final Vector3d[] points = Vectors.array(Landmark.COUNT);

  /** From 0 for a landmark that is missing or only a guess, to 1 for one that was seen. */
  final double[] weights = new double[Landmark.COUNT];

  /** It is above 0 for each landmark that is present. */
  final double[] visibility = new double[Landmark.COUNT];

  /** The ray to each image landmark in camera space, with z = -1; zero where there is none. */
  private final Vector3d[] rays = Vectors.array(Landmark.COUNT);

  private final Vector3d center = new Vector3d();
  private final Quaterniond viewToCamera = new Quaterniond();
  private final Vector3d scratch = new Vector3d();
  private final ToDoubleFunction<Observation> halfFovTangent;
  private @Nullable Observation loaded;
  private boolean hasImage;
  private double distance;

  /** The function gives the tangent of half the field of view across an image's diagonal. */
  public ViewSpaceLandmarks(ToDoubleFunction<Observation> halfFovTangent) {
    this.halfFovTangent = halfFovTangent;
  }

  /**
   * Loads an observation. Returns whether there is enough of a body to solve: both shoulders or
   * both hips.
   */
  public boolean load(Observation observation) {
    loaded = observation;
    return read(observation);
  }

  public Observation observation() {
    return Objects.requireNonNull(loaded);
  }

  /** A landmark relative to {@link #center}. Its z is 0 if there are no world landmarks. */
  public Vector3dc point(int landmark) {
    return points[landmark];
  }

  /** The ray to a landmark in camera space, with z = -1; zero where there is none. */
  public Vector3dc ray(int landmark) {
    return rays[landmark];
  }

  /** The middle of the hips, or failing that of the shoulders, in the source's space. */
  public Vector3dc center() {
    return center;
  }

  /** The rotation from view space to camera space. */
  public Quaterniondc viewToCamera() {
    return viewToCamera;
  }

  /** Whether the image landmarks could be used. */
  public boolean hasImage() {
    return hasImage;
  }

  public boolean hasWorld() {
    return observation().depth() != Depth.NONE;
  }

  /** The distance from the camera to the centre. It is 0 unless {@link #hasImage}. */
  public double distance() {
    return distance;
  }

  public boolean has(int landmark) {
    return visibility[landmark] > 0;
  }

  /** Whether this left landmark and its right counterpart are both present. */
  public boolean hasPair(int left) {
    return has(left) && has(left + 1);
  }

  /** Whether depth is MediaPipe's own, which is flattened and leans towards the camera. */
  public boolean hasMediaPipeDepth() {
    return observation().layout().has(Trait.BLAZEPOSE_MODEL)
        && observation().depth() == Depth.DETECTED
        && observation().origin() == Origin.HIPS;
  }

  /** The vector from a segment's start to its end, among the world landmarks. */
  public Vector3d worldSpan(Segment segment, Vector3d dest) {
    return segment.span(world, dest);
  }

  private boolean read(Observation observation) {
    hasImage = false;
    distance = 0;
    viewToCamera.identity();
    readLandmarks(observation);
    int pair = hasPair(LEFT_HIP) ? LEFT_HIP : LEFT_SHOULDER;
    if (!hasPair(pair)) {
      return false;
    }
    world[pair].add(world[pair + 1], center).mul(0.5);
    for (int i = 0; i < Landmark.COUNT; i++) {
      points[i].set(has(i) ? world[i].sub(center) : world[i].zero());
    }
    hasImage = hasRay(pair) && hasRay(pair + 1) && placeOnRays(pair);
    return hasImage || hasWorld();
  }

  private void readLandmarks(Observation observation) {
    boolean oneCamera =
        observation.depth() != Depth.TRIANGULATED && observation.origin() != Origin.STUDIO;
    double minVisibility =
        oneCamera && observation.layout().has(Trait.ESTIMATES_HIDDEN_POINTS)
            ? MIN_ESTIMATED_VISIBILITY
            : MIN_VISIBILITY;
    double width = observation.width();
    double height = observation.height();
    double perPixel =
        oneCamera && width > 0
            ? 2
                * halfFovTangent.applyAsDouble(observation)
                / Math.sqrt(width * width + height * height)
            : Double.NaN;
    float[] xyz = observation.points();
    for (int i = 0; i < Landmark.COUNT; i++) {
      double x = (observation.pixels()[2 * i] - width / 2) * perPixel;
      double y = (height / 2 - observation.pixels()[2 * i + 1]) * perPixel;
      boolean inImage = Math.abs(x) + Math.abs(y) < MAX_RAY_TANGENT;
      boolean present = inImage;
      world[i].zero();
      if (hasWorld()) {
        world[i].set(xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]);
        present = world[i].lengthSquared() < MAX_COORDINATE_METERS * MAX_COORDINATE_METERS;
      }
      present &= observation.visibility()[i] > minVisibility;
      visibility[i] = present ? Math.min(observation.visibility()[i], 1) : 0;
      weights[i] = Ramps.ramp(visibility[i], MIN_VISIBILITY, FULL_WEIGHT_VISIBILITY);
      if (present && inImage) {
        rays[i].set(x, y, -1);
      } else {
        rays[i].zero();
      }
    }
  }

  private boolean hasRay(int landmark) {
    return rays[landmark].z != 0;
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
      distance = 0;
    }
    return usable;
  }

  /**
   * The distance from the camera, from the long segments' metric sizes over their angular sizes.
   * {@link #points} must hold the rays in view space.
   */
  private double distanceBySize() {
    double meters = 0;
    double angles = 0;
    for (int i = 0; i < Segment.LONG_COUNT; i++) {
      Segment segment = Segment.ALL.get(i);
      int from = segment.fromA;
      int to = segment.toA;
      if (hasRay(from) && hasRay(to) && hasRay(segment.fromB) && hasRay(segment.toB)) {
        double weight = segment.minOverEnds(visibility);
        double angle = inPlaneLength(points, segment);
        double length =
            hasWorld() ? inPlaneLength(world, segment) : MEAN_FORESHORTENING * segment.usualLength;
        meters += weight * (length + angle * (world[from].z + world[to].z) / 2);
        angles += weight * angle;
      }
    }
    return meters / angles;
  }

  private double inPlaneLength(Vector3d[] positions, Segment segment) {
    segment.span(positions, scratch);
    return Math.sqrt(scratch.x * scratch.x + scratch.y * scratch.y);
  }
}
