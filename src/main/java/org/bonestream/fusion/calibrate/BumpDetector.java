package org.bonestream.fusion.calibrate;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.bonestream.fusion.camera.Quantiles;
import org.bonestream.fusion.triangulate.CameraRig;
import org.joml.Vector3d;

/**
 * Checks over some moments that each camera is where it is thought to be. One that disagrees with
 * the rest is placed afresh; if no place fits, it is looking at something else.
 */
public final class BumpDetector {
  public static final long CHECK_INTERVAL_US = 2_000_000;

  public static final int FRAMES_PER_CHECK = 20;

  /**
   * Median misses in metres. One over the first is looked into; one over the second is of no use.
   */
  private static final double SUSPECT = 0.03;

  private static final double USELESS = 0.12;

  /** The largest median miss that a detector alone causes, in metres. */
  static final double SOUND = 0.05;

  /** A new place must leave no more than this share of the miss. */
  private static final double CURED = 0.6;

  /** And it must move the camera's rays this far at the performer, in metres. */
  private static final double LEAST_SHIFT = 0.08;

  /** With no more cameras than this, a wrong one makes all miss, and each must be tried. */
  private static final int FEW = 4;

  /** One miss is clearly less than another if it is under this share of it. */
  private static final double CLEARLY = 0.85;

  private static final int ROUNDS = 6;

  private final List<MultiViewFrame> moments;
  private final Map<String, Double> shifts = new TreeMap<>();
  private final List<String> lost = new ArrayList<>();
  private CameraRig studio;

  /**
   * @param calibrated the cameras as they were found or given
   * @param present the same, with the corrections so far. One that is no longer needed is undone.
   */
  public BumpDetector(CameraRig calibrated, CameraRig present, List<MultiViewFrame> moments) {
    this.moments = moments;
    studio =
        present.cameras().stream().anyMatch(Camera::moved) ? review(calibrated, present) : present;
    Map<String, Double> misses = studio.misses(moments, true);
    if (worst(misses) <= SUSPECT || misses.size() < 3) {
      return;
    }
    if (misses.size() > FEW) {
      judgeByMajority(misses);
    } else {
      tryEach(misses);
    }
  }

  /** Earlier corrections may come from a span in which the camera was still on its way. */
  private CameraRig review(CameraRig calibrated, CameraRig present) {
    double miss = present.miss(moments);
    if (calibrated.miss(moments) < miss / CLEARLY) {
      return calibrated;
    }
    List<String> moved =
        present.cameras().stream().filter(Camera::moved).map(Camera::name).toList();
    CameraRig adjusted = new BundleAdjustment(present, moments, moved, false).adjust(ROUNDS);
    CameraRig reviewed =
        present.map(
            camera -> {
              Camera better = camera.moved() ? adjusted.camera(camera.name()) : null;
              return better == null ? camera : better.asMoved();
            });
    return reviewed.miss(moments) < CLEARLY * miss ? reviewed : present;
  }

  /** With every camera that was moved in its new place. */
  public CameraRig studio() {
    return studio;
  }

  /** The cameras that were moved, with how far their rays moved at the performer, in metres. */
  public Map<String, Double> shifts() {
    return shifts;
  }

  /** The cameras that are of no use in these moments. */
  public List<String> lost() {
    return lost;
  }

  private void judgeByMajority(Map<String, Double> misses) {
    Quantiles all = new Quantiles();
    misses.values().forEach(all::add);
    double limit = Math.max(SUSPECT, 2 * all.median());
    List<String> suspects =
        misses.keySet().stream().filter(name -> misses.getOrDefault(name, 0.0) > limit).toList();
    List<Vector3d[]> bodies = studio.without(suspects).bodies(moments);
    for (Camera camera : studio.cameras()) {
      if (suspects.contains(camera.name())) {
        double miss = misses.getOrDefault(camera.name(), 0.0);
        Resection found = Resection.of(camera, moments, bodies);
        boolean cured = found != null && found.miss() < Math.min(CURED * miss, 3 * all.median());
        if (!(found != null && cured && move(camera, found.camera(), bodies)) && miss > USELESS) {
          lost.add(camera.name());
        }
      }
    }
  }

  private void tryEach(Map<String, Double> misses) {
    Camera culprit = null;
    CameraRig best = studio;
    double leastLoss = Double.POSITIVE_INFINITY;
    String outsider = "";
    double leastWithout = Double.POSITIVE_INFINITY;
    for (Camera camera : studio.cameras()) {
      if (!misses.containsKey(camera.name())) {
        continue;
      }
      List<String> name = List.of(camera.name());
      CameraRig others = studio.without(name);
      double without = others.miss(moments);
      if (without < leastWithout) {
        leastWithout = without;
        outsider = camera.name();
      }
      CameraRig start = studio;
      if (worst(misses) > USELESS) {
        Resection found = Resection.of(camera, moments, others.bodies(moments));
        start = found == null ? studio : studio.with(found.camera());
      }
      BundleAdjustment adjustment = new BundleAdjustment(start, moments, name, false);
      Camera moved = adjustment.adjust(ROUNDS).camera(camera.name());
      if (moved != null && moved.isFinite() && adjustment.loss() < leastLoss) {
        leastLoss = adjustment.loss();
        culprit = camera;
        best = studio.with(moved);
      }
    }
    double left = worst(best.misses(moments, true));
    Camera moved = culprit == null ? null : best.camera(culprit.name());
    if (culprit != null
        && moved != null
        && left < Math.min(CURED * worst(misses), SOUND)
        && move(culprit, moved, best.bodies(moments))) {
      return;
    }
    if (worst(misses) > USELESS && leastWithout < SOUND) {
      lost.add(outsider);
    }
  }

  private boolean move(Camera from, Camera to, List<Vector3d[]> bodies) {
    Quantiles moves = new Quantiles();
    for (Vector3d[] body : bodies) {
      for (int joint : LandmarkTree.JOINTS) {
        Vector3d now = to.toOwn(body[joint]);
        moves.add(from.toOwn(body[joint]).normalize(now.length()).distance(now));
      }
    }
    if (!(moves.median() >= LEAST_SHIFT)) {
      return false;
    }
    shifts.put(from.name(), moves.median());
    studio = studio.with(to.asMoved());
    return true;
  }

  private static double worst(Map<String, Double> misses) {
    return misses.values().stream().mapToDouble(Double::doubleValue).max().orElse(0);
  }
}
