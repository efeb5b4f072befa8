package org.bonestream.fusion.triangulate;

import static org.bonestream.fusion.camera.Geometry.known;
import static org.bonestream.fusion.camera.Geometry.square;
import static org.bonestream.fusion.camera.Geometry.trust;

import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.SymmetricMatrix3;
import org.joml.Vector3d;

/**
 * Moves all landmarks of one moment to where four kinds of evidence agree best: the rays, the
 * bones' lengths, each detector's own 3D estimate, and the neighbouring moments. Rays decide
 * wherever two cameras see well. The rest takes over by degrees as they fail, so nothing jumps.
 * Holds only scratch space.
 */
final class BodyFit {
  /**
   * What is expected of one kind of link. Lengths are standard deviations in metres.
   *
   * @param follow the share of its parent's error that a detector's landmark repeats: a camera that
   *     misplaces a wrist misplaces the whole hand, and still shows which way it points
   * @param ray of the error that is left, as a share of a ray's whole error
   * @param length of the distance from the parent
   * @param detected of the detector's 3D estimate of the way from the parent
   * @param guide of the neighbouring moments' estimate of that way
   */
  private record Tolerance(
      double follow, double ray, double length, double detected, double guide) {}

  private static final Tolerance TRUNK = new Tolerance(0, 1, 0.03, 0.1, 0.05);
  private static final Tolerance LIMB = new Tolerance(0.7, 0.7, 0.03, 0.12, 0.04);
  private static final Tolerance DETAIL = new Tolerance(0.95, 0.4, 0.02, 0.06, 0.03);

  /** Of the neighbouring moments' estimate of a joint's place, in metres. */
  private static final double GUIDE_PLACE = 0.1;

  /** The share of a landmark's last step that is added to the doubt about its next. */
  private static final double GUIDE_TRAVEL = 0.3;

  /** The squared errors, in variances, at which a ray and any other evidence count half. */
  private static final double RAY_OUTLIER = 2;

  private static final double OUTLIER = 6;

  private final TreeNormalEquations system = new TreeNormalEquations(LandmarkTree.ALL);
  private final SymmetricMatrix3 stiffness = new SymmetricMatrix3();
  private final SymmetricMatrix3 linkStiffness = new SymmetricMatrix3();
  private final Vector3d pull = new Vector3d();
  private final Vector3d linkPull = new Vector3d();
  private final Vector3d bone = new Vector3d();
  private final Vector3d error = new Vector3d();
  private final Vector3d scratch = new Vector3d();

  /** Returns new points. Those that are unknown at the start stay so. */
  Vector3d[] improve(
      Vector3d[] start,
      List<CameraRays> views,
      BoneLengths lengths,
      TemporalPrior guide,
      int rounds) {
    Vector3d[] body = new Vector3d[Landmark.COUNT];
    for (int i = 0; i < body.length; i++) {
      body[i] = new Vector3d(start[i]);
    }
    for (int round = 0; round < rounds; round++) {
      system.clear();
      for (int i : LandmarkTree.ALL) {
        if (known(body[i])) {
          addLandmark(i, body, views, lengths.of(i), guide);
        }
      }
      system.factor();
      Vector3d[] step = system.force();
      system.solve(step);
      for (int i = 0; i < body.length; i++) {
        body[i].add(step[i]);
      }
    }
    return body;
  }

  private void addLandmark(
      int i, Vector3d[] body, List<CameraRays> views, double length, TemporalPrior guide) {
    LandmarkTree.TreeEdge link = LandmarkTree.link(i);
    Tolerance tolerance =
        link == LandmarkTree.TreeEdge.LIMB
            ? LIMB
            : link == LandmarkTree.TreeEdge.DETAIL ? DETAIL : TRUNK;
    int parent = LandmarkTree.parent(i);
    boolean linked = parent != LandmarkTree.NONE && known(body[parent]);
    linkStiffness.clear();
    linkPull.zero();
    if (linked) {
      body[i].sub(body[parent], bone);
    }
    for (CameraRays view : views) {
      if (view.sees(i)) {
        boolean follows = linked && tolerance.follow() > 0 && view.sees(parent);
        double credit = addRay(i, body, view, follows ? tolerance : TRUNK);
        if (linked) {
          view.detected(parent, i, error);
          if (length > 0) {
            error.normalize(length);
          }
          pullLink(error.sub(bone), square(tolerance.detected()) / credit);
        }
      }
    }
    if (link != LandmarkTree.TreeEdge.DETAIL || !linked) {
      addGuidedPlace(i, body[i], guide);
    }
    if (linked) {
      holdLength(length, tolerance.length());
      double travel = guide.travel()[i].distanceSquared(guide.travel()[parent]);
      pullLink(
          guide.points()[i].sub(guide.points()[parent], error).sub(bone),
          square(tolerance.guide() * guide.looseness()) + square(GUIDE_TRAVEL) * travel);
      system.add(i, 1, linkStiffness, linkPull);
    }
  }

  /** Returns the ray's weight, as a share of that of a clear one that fits. */
  private double addRay(int i, Vector3d[] body, CameraRays view, Tolerance tolerance) {
    double variance = view.variance(i);
    double whole = view.miss(i, body[i], error).lengthSquared() / variance;
    if (tolerance.follow() > 0) {
      int parent = LandmarkTree.parent(i);
      error.fma(-tolerance.follow(), view.miss(parent, body[parent], scratch));
    }
    double leftVariance = variance * square(tolerance.ray());
    double trust = trust((whole + error.lengthSquared() / leftVariance) / (2 * RAY_OUTLIER));
    trust *= LandmarkTree.link(i) == LandmarkTree.TreeEdge.DETAIL ? view.favour() : 1;
    double weight = trust / leftVariance;
    stiffness.clear().addAcross(view.ray(i), weight);
    system.add(i, tolerance.follow(), stiffness, stiffness.times(error.negate(), pull));
    return trust * square(CameraRays.NOISE) / variance;
  }

  private void addGuidedPlace(int i, Vector3d point, TemporalPrior guide) {
    if (known(guide.points()[i].sub(point, error))) {
      double variance =
          square(GUIDE_PLACE * guide.looseness())
              + square(GUIDE_TRAVEL) * guide.travel()[i].lengthSquared();
      double weight = robustWeight(error.lengthSquared(), variance);
      system.add(i, 0, stiffness.clear().addEven(weight), error.mul(weight));
    }
  }

  private void holdLength(double length, double deviation) {
    double present = bone.length();
    if (length > 0 && present > 0) {
      double weight = 1 / square(deviation);
      bone.div(present, scratch);
      linkStiffness.addAlong(scratch, weight);
      linkPull.fma(weight * (length - present), scratch);
    }
  }

  private void pullLink(Vector3d wantedChange, double variance) {
    if (known(wantedChange)) {
      double weight = robustWeight(wantedChange.lengthSquared(), variance);
      linkStiffness.addEven(weight);
      linkPull.fma(weight, wantedChange);
    }
  }

  private static double robustWeight(double squaredError, double variance) {
    return 1 / (variance + squaredError / OUTLIER);
  }
}
