package org.bonestream.fusion.triangulate;

import static org.bonestream.fusion.camera.Geometry.cauchyWeight;
import static org.bonestream.fusion.camera.Geometry.isKnown;
import static org.bonestream.fusion.camera.Geometry.square;

import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.SymmetricMatrix3;
import org.joml.Vector3d;

/**
 * Fits all landmarks of one frame to four kinds of evidence: the rays, the bones' lengths, each
 * detector's own 3D estimate, and the neighbouring frames. The rays dominate wherever two cameras
 * see well. The other terms take over gradually as the rays fail, so that nothing jumps.
 *
 * <p>It is Gauss-Newton with Cauchy weights, solved by {@link TreeNormalEquations}. The terms and
 * their noise levels are our own. Everything is in world space, in metres. An instance holds only
 * scratch space.
 */
final class BodyFit {
  /**
   * The noise of the terms on one kind of edge. A bone vector runs from the parent to the landmark.
   *
   * @param parentCorrelation the fraction of its parent's error that a detected landmark repeats: a
   *     detector that misplaces a wrist misplaces the whole hand, but still shows its direction
   * @param raySigmaFraction the standard deviation of the remaining error, as a fraction of a ray's
   * @param lengthSigma the standard deviation of the bone's length, in metres
   * @param detectorSigma that of the detector's 3D bone vector, in metres
   * @param priorSigma that of the temporal prior's bone vector, in metres
   */
  private record NoiseModel(
      double parentCorrelation,
      double raySigmaFraction,
      double lengthSigma,
      double detectorSigma,
      double priorSigma) {}

  private static final NoiseModel TRUNK = new NoiseModel(0, 1, 0.03, 0.1, 0.05);
  private static final NoiseModel LIMB = new NoiseModel(0.7, 0.7, 0.03, 0.12, 0.04);
  private static final NoiseModel DETAIL = new NoiseModel(0.95, 0.4, 0.02, 0.06, 0.03);

  /** The standard deviation of a landmark's position in the temporal prior. */
  private static final double PRIOR_POSITION_SIGMA_METERS = 0.1;

  /**
   * The prior's extra standard deviation, as a fraction of the landmark's displacement in a frame.
   */
  private static final double PRIOR_SIGMA_PER_DISPLACEMENT = 0.3;

  /** The squared residual, in variances, at which a ray has half its weight. */
  private static final double RAY_OUTLIER_VARIANCES = 2;

  /** The squared residual, in variances, at which a detector or prior term has half its weight. */
  private static final double OUTLIER_VARIANCES = 6;

  private final TreeNormalEquations equations = new TreeNormalEquations(LandmarkTree.ALL);
  private final SymmetricMatrix3 hessian = new SymmetricMatrix3();
  private final SymmetricMatrix3 boneHessian = new SymmetricMatrix3();
  private final Vector3d rhs = new Vector3d();
  private final Vector3d boneRhs = new Vector3d();
  private final Vector3d bone = new Vector3d();
  private final Vector3d residual = new Vector3d();
  private final Vector3d scratch = new Vector3d();

  /** Returns the fitted landmarks as new points. Those that are unknown at the start stay so. */
  Vector3d[] refine(
      Vector3d[] start,
      List<CameraRays> views,
      BoneLengths lengths,
      TemporalPrior prior,
      int iterations) {
    Vector3d[] body = new Vector3d[Landmark.COUNT];
    for (int i = 0; i < body.length; i++) {
      body[i] = new Vector3d(start[i]);
    }
    for (int iteration = 0; iteration < iterations; iteration++) {
      equations.clear();
      for (int i : LandmarkTree.ALL) {
        if (isKnown(body[i])) {
          addLandmark(i, body, views, lengths.of(i), prior);
        }
      }
      equations.factor();
      Vector3d[] step = equations.rhs();
      equations.solve(step);
      for (int i = 0; i < body.length; i++) {
        body[i].add(step[i]);
      }
    }
    return body;
  }

  private void addLandmark(
      int i, Vector3d[] body, List<CameraRays> views, double length, TemporalPrior prior) {
    LandmarkTree.TreeEdge edge = LandmarkTree.edge(i);
    NoiseModel noise =
        edge == LandmarkTree.TreeEdge.LIMB
            ? LIMB
            : edge == LandmarkTree.TreeEdge.DETAIL ? DETAIL : TRUNK;
    int parent = LandmarkTree.parent(i);
    boolean hasParent = parent != LandmarkTree.NONE && isKnown(body[parent]);
    boneHessian.clear();
    boneRhs.zero();
    if (hasParent) {
      body[i].sub(body[parent], bone);
    }
    for (CameraRays view : views) {
      if (view.sees(i)) {
        boolean correlated = hasParent && noise.parentCorrelation() > 0 && view.sees(parent);
        double rayWeight = addRay(i, body, view, correlated ? noise : TRUNK);
        if (hasParent) {
          view.detectedOffset(parent, i, residual);
          if (length > 0) {
            residual.normalize(length);
          }
          addBoneVectorTerm(residual.sub(bone), square(noise.detectorSigma()) / rayWeight);
        }
      }
    }
    if (edge != LandmarkTree.TreeEdge.DETAIL || !hasParent) {
      addPositionPrior(i, body[i], prior);
    }
    if (hasParent) {
      addLengthTerm(length, noise.lengthSigma());
      double squaredDisplacement =
          prior.displacement()[i].distanceSquared(prior.displacement()[parent]);
      addBoneVectorTerm(
          prior.points()[i].sub(prior.points()[parent], residual).sub(bone),
          square(noise.priorSigma() * prior.sigmaScale())
              + square(PRIOR_SIGMA_PER_DISPLACEMENT) * squaredDisplacement);
      equations.add(i, 1, boneHessian, boneRhs);
    }
  }

  /**
   * Adds a ray's term, and returns its weight relative to a fully visible ray that fits exactly.
   */
  private double addRay(int i, Vector3d[] body, CameraRays view, NoiseModel noise) {
    double variance = view.variance(i);
    double normalizedError = view.residual(i, body[i], residual).lengthSquared() / variance;
    if (noise.parentCorrelation() > 0) {
      int parent = LandmarkTree.parent(i);
      residual.fma(-noise.parentCorrelation(), view.residual(parent, body[parent], scratch));
    }
    double remainingVariance = variance * square(noise.raySigmaFraction());
    double confidence =
        cauchyWeight(
            (normalizedError + residual.lengthSquared() / remainingVariance)
                / (2 * RAY_OUTLIER_VARIANCES));
    confidence *= LandmarkTree.edge(i) == LandmarkTree.TreeEdge.DETAIL ? view.detailWeight() : 1;
    double weight = confidence / remainingVariance;
    hessian.clear().addPerpendicular(view.ray(i), weight);
    equations.add(i, noise.parentCorrelation(), hessian, hessian.times(residual.negate(), rhs));
    return confidence * square(CameraRays.VISIBLE_SIGMA_METERS) / variance;
  }

  private void addPositionPrior(int i, Vector3d point, TemporalPrior prior) {
    if (isKnown(prior.points()[i].sub(point, residual))) {
      double variance =
          square(PRIOR_POSITION_SIGMA_METERS * prior.sigmaScale())
              + square(PRIOR_SIGMA_PER_DISPLACEMENT) * prior.displacement()[i].lengthSquared();
      double weight = robustWeight(residual.lengthSquared(), variance);
      equations.add(i, 0, hessian.clear().addIdentity(weight), residual.mul(weight));
    }
  }

  private void addLengthTerm(double length, double sigma) {
    double currentLength = bone.length();
    if (length > 0 && currentLength > 0) {
      double weight = 1 / square(sigma);
      bone.div(currentLength, scratch);
      boneHessian.addOuterProduct(scratch, weight);
      boneRhs.fma(weight * (length - currentLength), scratch);
    }
  }

  private void addBoneVectorTerm(Vector3d targetChange, double variance) {
    if (isKnown(targetChange)) {
      double weight = robustWeight(targetChange.lengthSquared(), variance);
      boneHessian.addIdentity(weight);
      boneRhs.fma(weight, targetChange);
    }
  }

  private static double robustWeight(double squaredResidual, double variance) {
    return 1 / (variance + squaredResidual / OUTLIER_VARIANCES);
  }
}
