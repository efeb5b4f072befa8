package org.bonestream.fusion.triangulate;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.fusion.camera.LandmarkTree;
import org.joml.Vector3d;

/** Finds the views of one moment that show something else, or have left and right mixed up. */
final class OutlierViews {
  /** A view whose joints mostly lie further than this from the others' is of something else. */
  private static final double WRONG_METRES = 0.2;

  /** Up to this many views, one wrong one drags the points so far that it may not miss the most. */
  private static final int FEW = 4;

  /** The miss, in metres, that counts as a clear one when the sides are compared. */
  private static final double SWAP_SCALE = 0.06;

  /** How many times likelier the exchanged sides must be; about one clear miss. */
  private static final double SWAP_MARGIN = 2.5;

  /** How many times worse the rays may meet after an exchange; level cameras hardly tell. */
  private static final double VETO = 4;

  private OutlierViews() {}

  /**
   * The views that agree on where the performer is.
   *
   * @param body triangulated from all of them
   */
  static List<CameraRays> agreeing(List<CameraRays> views, Vector3d[] body, TemporalPrior guide) {
    double limit = views.size() == 2 ? WRONG_METRES / 2 : WRONG_METRES;
    List<CameraRays> near =
        views.stream().filter(view -> !(view.medianResidual(body) > limit)).toList();
    if (near.size() == views.size()) {
      return views;
    }
    if (views.size() > FEW) {
      return near.size() > 1 ? near : views;
    }
    List<CameraRays> best = views;
    double least = Double.POSITIVE_INFINITY;
    for (CameraRays suspect : views) {
      List<CameraRays> rest = new ArrayList<>(views);
      rest.remove(suspect);
      Vector3d[] without = Triangulation.robust(rest, LandmarkTree.JOINTS);
      double among = 0;
      double fromGuide = 0;
      for (CameraRays view : rest) {
        among += orZero(view.medianResidual(without));
        fromGuide += orZero(view.medianResidual(guide.points()));
      }
      if (among + fromGuide < least) {
        least = among + fromGuide;
        best = rest;
      }
    }
    return best;
  }

  /** Exchanges left and right in the views that fit a reference body better so. */
  static boolean repairSides(List<CameraRays> views, Vector3d[] reference) {
    boolean changed = false;
    for (CameraRays.BodyPart part : CameraRays.BodyPart.values()) {
      boolean[] swap = new boolean[views.size()];
      int count = 0;
      for (int v = 0; v < swap.length; v++) {
        CameraRays view = views.get(v);
        double gain = swapGain(view, part, reference);
        swap[v] = view.isSwapped(part) ? 1 / gain > SWAP_MARGIN : gain > SWAP_MARGIN;
        swap[v] = swap[v] && (views.size() > FEW || raysAgree(views, view, part));
        count += swap[v] ? 1 : 0;
      }
      // If most cameras disagree with the reference, it is the reference that is the wrong way
      // round, and following it would keep it so for ever.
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
   * Whether the rays still meet with the view's sides exchanged. With few views, a wrong exchange
   * would otherwise bend the body to suit itself, and that body would confirm it at the next
   * moment.
   */
  private static boolean raysAgree(
      List<CameraRays> views, CameraRays view, CameraRays.BodyPart part) {
    double present = discord(views, part);
    view.swap(part);
    double exchanged = discord(views, part);
    view.swap(part);
    return view.isSwapped(part) ? present < VETO * exchanged : exchanged < VETO * present;
  }

  private static double discord(List<CameraRays> views, CameraRays.BodyPart part) {
    Vector3d[] body = Triangulation.robust(views, part.telling());
    Vector3d miss = new Vector3d();
    double product = 1;
    for (CameraRays view : views) {
      for (int i : part.telling()) {
        product *= 1 + orZero(view.miss(i, body[i], miss).lengthSquared()) / view.variance(i);
      }
    }
    return product;
  }

  /** How many times likelier the view is with the part's sides exchanged, under Cauchy's law. */
  private static double swapGain(CameraRays view, CameraRays.BodyPart part, Vector3d[] reference) {
    Vector3d miss = new Vector3d();
    double scale = SWAP_SCALE * SWAP_SCALE;
    double gain = 1;
    for (int i : part.telling()) {
      double ratio =
          (scale + view.miss(i, reference[i], miss).lengthSquared())
              / (scale + view.miss(i, reference[Landmark.opposite(i)], miss).lengthSquared());
      gain *= Double.isNaN(ratio) ? 1 : ratio;
    }
    return gain;
  }

  private static double orZero(double value) {
    return Double.isNaN(value) ? 0 : value;
  }
}
