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

/** One camera's frame as rays in the world. Its left and right can be exchanged, part by part. */
public final class CameraRays {
  /** How far a detector's landmark lies from the joint, in metres: in plain sight, and hidden. */
  static final double VISIBLE_SIGMA_METERS = 0.03;

  private static final double HIDDEN_SIGMA_METERS = 0.15;
  private static final double DEMOTED_VARIANCE_FACTOR = 16;
  private static final double FRONT_VIEW_BONUS = 0.4;

  /** The parts whose sides a detector mixes up. */
  public enum BodyPart {
    ARMS,
    LEGS,
    FACE;

    /** The landmarks that tell whether it is swapped. */
    int[] mainLandmarks() {
      return this == ARMS
          ? LandmarkTree.ARMS
          : this == LEGS ? LandmarkTree.LEGS : LandmarkTree.FACE;
    }

    private int[] attachedLandmarks() {
      return this == ARMS ? LandmarkTree.HANDS : this == LEGS ? LandmarkTree.FEET : new int[0];
    }
  }

  private final Camera camera;
  private final Observation observation;

  private final double focalPx;

  private final Vector3d[] rays = Geometry.unknownPoints(Landmark.COUNT);
  private final int[] source = new int[Landmark.COUNT];
  private final Matrix3d detectorToWorld;
  private double varianceFactor = 1;
  private double detailWeight = 1;

  /** Covers the given landmarks only. */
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

  public double focalPx() {
    return focalPx;
  }

  public boolean sees(int landmark) {
    return Geometry.isKnown(ray(landmark));
  }

  /** A unit vector, or unknown. */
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

  /** Above 1 for a view of the performer's front, and below for one of their back. */
  double detailWeight() {
    return detailWeight;
  }

  /** Notes which way the performer faces: from behind, detectors guess at hands, feet and face. */
  void weighByFacing(Vector3d[] body) {
    Vector3d lineOfSight = LandmarkTree.centroid(rays);
    double behind = LandmarkTree.forward(body).dot(lineOfSight);
    detailWeight = Double.isNaN(behind) ? 1 : 1 - FRONT_VIEW_BONUS * behind;
  }

  /** Leaves this view little say wherever another sees the same landmark. */
  void demote() {
    varianceFactor = DEMOTED_VARIANCE_FACTOR;
  }

  /** The shortest way from the landmark's ray to a point. */
  public Vector3d residual(int landmark, Vector3d point, Vector3d dest) {
    Vector3d ray = ray(landmark);
    point.sub(camera.center(), dest);
    return dest.fma(-Math.max(0, dest.dot(ray)), ray);
  }

  /** The median distance of the joints from their rays; NaN if no joint has both. */
  double medianResidual(Vector3d[] body) {
    Quantiles residuals = new Quantiles();
    addResiduals(body, residuals);
    return residuals.median();
  }

  public void addResiduals(Vector3d[] body, Quantiles residuals) {
    Vector3d residual = new Vector3d();
    for (int joint : LandmarkTree.JOINTS) {
      residuals.add(residual(joint, body[joint], residual).length());
    }
  }

  /**
   * The detector's own estimate of the way from one landmark to another, in the world's axes.
   * Unknown where it has none, or mixed up the sides, which spoils its depth too.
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

  /** How far away an adult of this apparent size stands, in metres; NaN if no bone shows. */
  public double apparentDistance() {
    Quantiles distances = new Quantiles();
    for (LandmarkTree.ReferenceSegment bone : LandmarkTree.SEGMENTS) {
      double length = bone.heightFraction() * LandmarkTree.ADULT_HEIGHT_METERS;
      distances.add(length / ray(bone.from()).distance(ray(bone.to())));
      distances.add(
          length / ray(Landmark.opposite(bone.from())).distance(ray(Landmark.opposite(bone.to()))));
    }
    // A bone that points at the camera looks far away, so the nearer ones tell the truth.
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
