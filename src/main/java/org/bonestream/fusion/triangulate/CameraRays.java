package org.bonestream.fusion.triangulate;

import java.util.Arrays;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Lens;
import org.bonestream.fusion.camera.Quantiles;
import org.joml.Matrix3d;
import org.joml.Vector3d;

/**
 * One camera's observation as rays in world space, with a model of their noise. The left and right
 * of each {@link BodyPart} can be swapped. The noise levels are our own estimates.
 */
public final class CameraRays {
  /** The standard deviation of a fully visible landmark's ray from the true joint. */
  static final double VISIBLE_SIGMA_METERS = 0.03;

  /** The extra standard deviation of a landmark whose visibility is 0. */
  private static final double HIDDEN_SIGMA_METERS = 0.15;

  /** The factor by which {@link #demote} raises the variance of every ray. */
  private static final double DEMOTED_VARIANCE_FACTOR = 16;

  /**
   * The {@link #detailWeight} rises by this for a view from the front, and falls by it from behind.
   */
  private static final double FRONT_VIEW_BONUS = 0.4;

  /** The parts whose left and right a detector may swap, each independently of the others. */
  public enum BodyPart {
    ARMS,
    LEGS,
    FACE;

    /** The landmarks from which a swap is detected. */
    int[] mainLandmarks() {
      return this == ARMS
          ? LandmarkTree.ARMS
          : this == LEGS ? LandmarkTree.LEGS : LandmarkTree.FACE;
    }

    /** The landmarks that are swapped along with the main ones. */
    private int[] attachedLandmarks() {
      return this == ARMS ? LandmarkTree.HANDS : this == LEGS ? LandmarkTree.FEET : new int[0];
    }
  }

  private final Camera camera;
  private final Observation observation;

  private final double focalPx;

  private final Vector3d[] rays = Geometry.unknownPoints(Landmark.COUNT);

  /**
   * For each landmark, the detected landmark that is used for it: itself, or its opposite after a
   * swap.
   */
  private final int[] source = new int[Landmark.COUNT];

  /** Rotates the detector's 3D estimate, with y down and z forward, into world space. */
  private final Matrix3d detectorToWorld;

  private double varianceFactor = 1;
  private double detailWeight = 1;

  /** Casts rays for the given landmarks only; the others are unknown. */
  public CameraRays(Camera camera, Observation observation, int[] landmarks) {
    this.camera = camera;
    this.observation = observation;
    Lens lens = camera.lens().scaledTo(observation);
    focalPx = lens.fx();
    Arrays.setAll(source, i -> i);
    double[] normalized = new double[2];
    float[] pixels = observation.pixels();
    for (int i : landmarks) {
      if (observation.hasPixel(i) && lens.unproject(pixels[2 * i], pixels[2 * i + 1], normalized)) {
        camera
            .rotation()
            .transformTranspose(rays[i].set(normalized[0], normalized[1], 1))
            .normalize();
      }
    }
    detectorToWorld = camera.rotation().transpose(new Matrix3d());
    // The detector works on a crop, so its axes follow the line of sight to the person.
    Vector3d lineOfSight = camera.rotation().transform(LandmarkTree.centroid(rays));
    if (Geometry.isKnown(lineOfSight)) {
      detectorToWorld.mul(Geometry.rotationMatrix(new Vector3d(-lineOfSight.y, lineOfSight.x, 0)));
    }
  }

  public Camera camera() {
    return camera;
  }

  public Observation observation() {
    return observation;
  }

  /** The focal length in the observation's own pixels. */
  public double focalPx() {
    return focalPx;
  }

  public boolean sees(int landmark) {
    return Geometry.isKnown(ray(landmark));
  }

  /**
   * The unit direction from the camera's centre in world space, or unknown. It must not be changed.
   */
  public Vector3d ray(int landmark) {
    return rays[source[landmark]];
  }

  double visibility(int landmark) {
    return observation.visibility()[source[landmark]];
  }

  /** The variance of the ray's distance from the true point, in square metres. */
  public double variance(int landmark) {
    return varianceFactor
        * (VISIBLE_SIGMA_METERS * VISIBLE_SIGMA_METERS
            + Geometry.square(HIDDEN_SIGMA_METERS * (1 - visibility(landmark))));
  }

  /**
   * The factor on the weights of hands, feet and face: above 1 from the front, below 1 from behind.
   */
  double detailWeight() {
    return detailWeight;
  }

  /**
   * Sets the {@link #detailWeight} from the way that a body faces. From behind, detectors can only
   * guess at the hands, feet and face.
   */
  void weighByFacing(Vector3d[] body) {
    Vector3d lineOfSight = LandmarkTree.centroid(rays);
    double behind = LandmarkTree.forward(body).dot(lineOfSight);
    detailWeight = Double.isNaN(behind) ? 1 : 1 - FRONT_VIEW_BONUS * behind;
  }

  /** Lowers this view's weight, so that it matters only for landmarks that no other view has. */
  void demote() {
    varianceFactor = DEMOTED_VARIANCE_FACTOR;
  }

  /**
   * Writes to {@code dest} the vector from the nearest point of a landmark's ray to {@code point}.
   */
  public Vector3d residual(int landmark, Vector3d point, Vector3d dest) {
    Vector3d ray = ray(landmark);
    point.sub(camera.center(), dest);
    return dest.fma(-Math.max(0, dest.dot(ray)), ray);
  }

  /** The median distance of the main joints from their rays; NaN if no joint has both. */
  double medianResidual(Vector3d[] body) {
    Quantiles residuals = new Quantiles();
    addResiduals(body, residuals);
    return residuals.median();
  }

  /** Adds the distance of each main joint from its ray. */
  public void addResiduals(Vector3d[] body, Quantiles residuals) {
    Vector3d residual = new Vector3d();
    for (int joint : LandmarkTree.JOINTS) {
      residuals.add(residual(joint, body[joint], residual).length());
    }
  }

  /**
   * The detector's own 3D estimate of the vector from one landmark to another, in world space. It
   * is unknown if there is none, or if the detector swapped the sides, which spoils its depth too.
   */
  public Vector3d detectedOffset(int from, int to, Vector3d dest) {
    if (observation.depth() != Observation.Depth.DETECTED
        || source[from] != from
        || source[to] != to) {
      return dest.set(Double.NaN);
    }
    float[] p = observation.points();
    dest.set(
        p[3 * to] - p[3 * from], p[3 * from + 1] - p[3 * to + 1], p[3 * from + 2] - p[3 * to + 2]);
    return detectorToWorld.transform(dest);
  }

  /** The distance in metres at which an adult has this apparent size; NaN if no segment is seen. */
  public double apparentDistance() {
    Quantiles distances = new Quantiles();
    for (LandmarkTree.ReferenceSegment bone : LandmarkTree.SEGMENTS) {
      double length = bone.heightFraction() * LandmarkTree.ADULT_HEIGHT_METERS;
      distances.add(length / ray(bone.from()).distance(ray(bone.to())));
      distances.add(
          length / ray(Landmark.opposite(bone.from())).distance(ray(Landmark.opposite(bone.to()))));
    }
    // A foreshortened segment seems too far away, so a low quantile is the better estimate.
    return distances.quantile(0.3);
  }

  public boolean isSwapped(BodyPart part) {
    int first = part.mainLandmarks()[0];
    return source[first] != first;
  }

  void swap(BodyPart part) {
    for (int i : LandmarkTree.concat(part.mainLandmarks(), part.attachedLandmarks())) {
      source[i] = Landmark.opposite(source[i]);
    }
  }
}
