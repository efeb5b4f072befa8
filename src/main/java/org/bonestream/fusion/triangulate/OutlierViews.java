package org.bonestream.fusion.triangulate;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.fusion.camera.LandmarkTree;
import org.joml.Vector3d;

/**
 * Finds the views of one frame that show something other than the performer, or have left and right
 * swapped. Both tests are our own heuristics.
 */
final class OutlierViews {
  /**
   * A view whose median residual exceeds this shows something else. Two views share the error, so
   * half of it applies to them.
   */
  private static final double MAX_RESIDUAL_METERS = 0.2;

  /**
   * With up to this many views, an outlier drags the points so far that it may not have the largest
   * residual, so each view is left out in turn.
   */
  private static final int MAX_LEAVE_ONE_OUT_VIEWS = 4;

  /** The scale of the Cauchy distribution of residuals under which the sides are compared. */
  private static final double SWAP_SCALE_METERS = 0.06;

  /**
   * How many times likelier the swapped sides must be. One clearly misplaced joint gives about
   * this.
   */
  private static final double MIN_SWAP_LIKELIHOOD_RATIO = 2.5;

  /**
   * How many times the triangulation's cost may rise by a swap. It is lenient, because the rays of
   * level cameras meet almost as well either way.
   */
  private static final double MAX_SWAP_COST_RATIO = 4;

  private OutlierViews() {}

  /**
   * The views that agree on where the performer is.
   *
   * @param body triangulated from all the views
   */
  static List<CameraRays> inliers(List<CameraRays> views, Vector3d[] body, TemporalPrior prior) {
    double limit = views.size() == 2 ? MAX_RESIDUAL_METERS / 2 : MAX_RESIDUAL_METERS;
    List<CameraRays> near =
        views.stream().filter(view -> !(view.medianResidual(body) > limit)).toList();
    if (near.size() == views.size()) {
      return views;
    }
    if (views.size() > MAX_LEAVE_ONE_OUT_VIEWS) {
      return near.size() > 1 ? near : views;
    }
    List<CameraRays> best = views;
    double minCost = Double.POSITIVE_INFINITY;
    for (CameraRays suspect : views) {
      List<CameraRays> rest = new ArrayList<>(views);
      rest.remove(suspect);
      Vector3d[] without = Triangulation.robust(rest, LandmarkTree.JOINTS);
      double mutualResidual = 0;
      double priorResidual = 0;
      for (CameraRays view : rest) {
        mutualResidual += orZero(view.medianResidual(without));
        priorResidual += orZero(view.medianResidual(prior.points()));
      }
      if (mutualResidual + priorResidual < minCost) {
        minCost = mutualResidual + priorResidual;
        best = rest;
      }
    }
    return best;
  }

  /**
   * Swaps left and right in each view that then fits a reference body better, and returns whether
   * any view changed.
   */
  static boolean repairSwaps(List<CameraRays> views, Vector3d[] reference) {
    boolean changed = false;
    for (CameraRays.BodyPart part : CameraRays.BodyPart.values()) {
      boolean[] swap = new boolean[views.size()];
      int count = 0;
      for (int v = 0; v < swap.length; v++) {
        CameraRays view = views.get(v);
        double likelihoodRatio = swapLikelihoodRatio(view, part, reference);
        swap[v] =
            view.isSwapped(part)
                ? 1 / likelihoodRatio > MIN_SWAP_LIKELIHOOD_RATIO
                : likelihoodRatio > MIN_SWAP_LIKELIHOOD_RATIO;
        swap[v] =
            swap[v] && (views.size() > MAX_LEAVE_ONE_OUT_VIEWS || raysAllowSwap(views, view, part));
        count += swap[v] ? 1 : 0;
      }
      // If most views disagree with the reference, then the reference is swapped, and following it
      // would keep it so for ever.
      boolean outvoted = 2 * count > swap.length;
      for (int v = 0; v < swap.length; v++) {
        if ((swap[v] && !outvoted) != views.get(v).isSwapped(part)) {
          views.get(v).swap(part);
          changed = true;
        }
      }
    }
    return changed;
  }

  /**
   * Whether the rays still meet with the view's sides swapped. With few views, a wrong swap would
   * otherwise bend the body to fit, and that body would confirm the swap in the next frame.
   */
  private static boolean raysAllowSwap(
      List<CameraRays> views, CameraRays view, CameraRays.BodyPart part) {
    double currentCost = triangulationCost(views, part);
    view.swap(part);
    double swappedCost = triangulationCost(views, part);
    view.swap(part);
    return view.isSwapped(part)
        ? currentCost < MAX_SWAP_COST_RATIO * swappedCost
        : swappedCost < MAX_SWAP_COST_RATIO * currentCost;
  }

  /** How badly the rays to a part meet: the exponential of their summed Cauchy loss. */
  private static double triangulationCost(List<CameraRays> views, CameraRays.BodyPart part) {
    Vector3d[] body = Triangulation.robust(views, part.mainLandmarks());
    Vector3d residual = new Vector3d();
    double product = 1;
    for (CameraRays view : views) {
      for (int i : part.mainLandmarks()) {
        product *=
            1 + orZero(view.residual(i, body[i], residual).lengthSquared()) / view.variance(i);
      }
    }
    return product;
  }

  /** How many times likelier the view is with the part's sides swapped, given Cauchy residuals. */
  private static double swapLikelihoodRatio(
      CameraRays view, CameraRays.BodyPart part, Vector3d[] reference) {
    Vector3d residual = new Vector3d();
    double scale = SWAP_SCALE_METERS * SWAP_SCALE_METERS;
    double likelihoodRatio = 1;
    for (int i : part.mainLandmarks()) {
      double ratio =
          (scale + view.residual(i, reference[i], residual).lengthSquared())
              / (scale
                  + view.residual(i, reference[Landmark.opposite(i)], residual).lengthSquared());
      likelihoodRatio *= Double.isNaN(ratio) ? 1 : ratio;
    }
    return likelihoodRatio;
  }

  private static double orZero(double value) {
    return Double.isNaN(value) ? 0 : value;
  }
}
