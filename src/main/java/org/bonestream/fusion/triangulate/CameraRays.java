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
  static final double NOISE = 0.03;

  private static final double HIDDEN_NOISE = 0.15;
  private static final double DEMOTED = 16;
  private static final double FRONT_BONUS = 0.4;

  /** The parts whose sides a detector mixes up. */
  public enum BodyPart {
    ARMS,
    LEGS,
    FACE;

    /** The landmarks that tell whether it is swapped. */
    int[] telling() {
      return this == ARMS
          ? LandmarkTree.ARMS
          : this == LEGS ? LandmarkTree.LEGS : LandmarkTree.FACE;
    }

    private int[] attached() {
      return this == ARMS ? LandmarkTree.HANDS : this == LEGS ? LandmarkTree.FEET : new int[0];
    }
  }

  private final Camera camera;
  private final Observation frame;

  private final double focal;

  private final Vector3d[] rays = Geometry.unknown(Landmark.COUNT);
  private final int[] source = new int[Landmark.COUNT];
  private final Matrix3d detectorAxes;
  private double doubt = 1;
  private double favour = 1;

  /** Covers the given landmarks only. */
  public CameraRays(Camera camera, Observation frame, int[] landmarks) {
    this.camera = camera;
    this.frame = frame;
    Lens lens = camera.lens().forFrame(frame);
    focal = lens.fx();
    Arrays.setAll(source, i -> i);
    double[] plane = new double[2];
    float[] pixels = frame.pixels();
    for (int i : landmarks) {
      if (frame.hasPixel(i) && lens.toPlane(pixels[2 * i], pixels[2 * i + 1], plane)) {
        camera.rotation().transformTranspose(rays[i].set(plane[0], plane[1], 1)).normalize();
      }
    }
    detectorAxes = camera.rotation().transpose(new Matrix3d());
    // The detector works on a crop, so its axes follow the line of sight to the person.
    Vector3d sight = camera.rotation().transform(LandmarkTree.centre(rays));
    if (Geometry.known(sight)) {
      detectorAxes.mul(Geometry.rotation(new Vector3d(-sight.y, sight.x, 0)));
    }
  }

  public Camera camera() {
    return camera;
  }

  public Observation frame() {
    return frame;
  }

  public double focal() {
    return focal;
  }

  public boolean sees(int landmark) {
    return Geometry.known(ray(landmark));
  }

  /** A unit vector, or unknown. */
  public Vector3d ray(int landmark) {
    return rays[source[landmark]];
  }

  double visibility(int landmark) {
    return frame.visibility()[source[landmark]];
  }

  /** The variance of the ray's distance from the true point, in square metres. */
  public double variance(int landmark) {
    return doubt * (NOISE * NOISE + Geometry.square(HIDDEN_NOISE * (1 - visibility(landmark))));
  }

  /** Above 1 for a view of the performer's front, and below for one of their back. */
  double favour() {
    return favour;
  }

  /** Notes which way the performer faces: from behind, detectors guess at hands, feet and face. */
  void face(Vector3d[] body) {
    Vector3d sight = LandmarkTree.centre(rays);
    double behind = LandmarkTree.forward(body).dot(sight);
    favour = Double.isNaN(behind) ? 1 : 1 - FRONT_BONUS * behind;
  }

  /** Leaves this view little say wherever another sees the same landmark. */
  void demote() {
    doubt = DEMOTED;
  }

  /** The shortest way from the landmark's ray to a point. */
  public Vector3d miss(int landmark, Vector3d point, Vector3d dest) {
    Vector3d ray = ray(landmark);
    point.sub(camera.centre(), dest);
    return dest.fma(-Math.max(0, dest.dot(ray)), ray);
  }

  /** The median distance of the joints from their rays; NaN if no joint has both. */
  double medianResidual(Vector3d[] body) {
    Quantiles misses = new Quantiles();
    addMisses(body, misses);
    return misses.median();
  }

  public void addMisses(Vector3d[] body, Quantiles misses) {
    Vector3d miss = new Vector3d();
    for (int joint : LandmarkTree.JOINTS) {
      misses.add(miss(joint, body[joint], miss).length());
    }
  }

  /**
   * The detector's own estimate of the way from one landmark to another, in the world's axes.
   * Unknown where it has none, or mixed up the sides, which spoils its depth too.
   */
  public Vector3d detected(int from, int to, Vector3d dest) {
    if (frame.depth() != Observation.Depth.DETECTED || source[from] != from || source[to] != to) {
      return dest.set(Double.NaN);
    }
    float[] p = frame.points();
    dest.set(
        p[3 * to] - p[3 * from], p[3 * from + 1] - p[3 * to + 1], p[3 * from + 2] - p[3 * to + 2]);
    return detectorAxes.transform(dest);
  }

  /** How far away an adult of this apparent size stands, in metres; NaN if no bone shows. */
  public double distance() {
    Quantiles distances = new Quantiles();
    for (LandmarkTree.ReferenceSegment bone : LandmarkTree.SEGMENTS) {
      double length = bone.share() * LandmarkTree.ADULT_HEIGHT;
      distances.add(length / ray(bone.from()).distance(ray(bone.to())));
      distances.add(
          length / ray(Landmark.opposite(bone.from())).distance(ray(Landmark.opposite(bone.to()))));
    }
    // A bone that points at the camera looks far away, so the nearer ones tell the truth.
    return distances.quantile(0.3);
  }

  public boolean isSwapped(BodyPart part) {
    int first = part.telling()[0];
    return source[first] != first;
  }

  void swap(BodyPart part) {
    for (int i : LandmarkTree.join(part.telling(), part.attached())) {
      source[i] = Landmark.opposite(source[i]);
    }
  }
}
