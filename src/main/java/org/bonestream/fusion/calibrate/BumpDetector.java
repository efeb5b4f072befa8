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
  private static final double SUSPECT_RESIDUAL_METERS = 0.03;

  private static final double UNUSABLE_RESIDUAL_METERS = 0.12;

  /** The largest median miss that a detector alone causes, in metres. */
  static final double MAX_DETECTOR_RESIDUAL_METERS = 0.05;

  /** A new place must leave no more than this share of the miss. */
  private static final double MAX_CORRECTED_RATIO = 0.6;

  /** And it must move the camera's rays this far at the performer, in metres. */
  private static final double MIN_SHIFT_METERS = 0.08;

  /** With no more cameras than this, a wrong one makes all miss, and each must be tried. */
  private static final int MAX_LEAVE_ONE_OUT_CAMERAS = 4;

  /** One miss is clearly less than another if it is under this share of it. */
  private static final double CLEAR_IMPROVEMENT_RATIO = 0.85;

  private static final int ITERATIONS = 6;

  private final List<MultiViewFrame> frames;
  private final Map<String, Double> shifts = new TreeMap<>();
  private final List<String> unusable = new ArrayList<>();
  private CameraRig rig;

  /**
   * @param calibrated the cameras as they were found or given
   * @param current the same, with the corrections so far. One that is no longer needed is undone.
   */
  public BumpDetector(CameraRig calibrated, CameraRig current, List<MultiViewFrame> frames) {
    this.frames = frames;
    rig =
        current.cameras().stream().anyMatch(Camera::relocated)
            ? reviewCorrections(calibrated, current)
            : current;
    Map<String, Double> residuals = rig.medianResiduals(frames, true);
    if (max(residuals) <= SUSPECT_RESIDUAL_METERS || residuals.size() < 3) {
      return;
    }
    if (residuals.size() > MAX_LEAVE_ONE_OUT_CAMERAS) {
      checkAgainstMajority(residuals);
    } else {
      checkEachInTurn(residuals);
    }
  }

  /** Earlier corrections may come from a span in which the camera was still on its way. */
  private CameraRig reviewCorrections(CameraRig calibrated, CameraRig current) {
    double residual = current.meanResidual(frames);
    if (calibrated.meanResidual(frames) < residual / CLEAR_IMPROVEMENT_RATIO) {
      return calibrated;
    }
    List<String> relocated =
        current.cameras().stream().filter(Camera::relocated).map(Camera::name).toList();
    CameraRig adjusted = new BundleAdjustment(current, frames, relocated, false).adjust(ITERATIONS);
    CameraRig reviewed =
        current.map(
            camera -> {
              Camera better = camera.relocated() ? adjusted.camera(camera.name()) : null;
              return better == null ? camera : better.asRelocated();
            });
    return reviewed.meanResidual(frames) < CLEAR_IMPROVEMENT_RATIO * residual ? reviewed : current;
  }

  /** With every camera that was moved in its new place. */
  public CameraRig rig() {
    return rig;
  }

  /** The cameras that were moved, with how far their rays moved at the performer, in metres. */
  public Map<String, Double> shifts() {
    return shifts;
  }

  /** The cameras that are of no use in these moments. */
  public List<String> unusable() {
    return unusable;
  }

  private void checkAgainstMajority(Map<String, Double> residuals) {
    Quantiles all = new Quantiles();
    residuals.values().forEach(all::add);
    double limit = Math.max(SUSPECT_RESIDUAL_METERS, 2 * all.median());
    List<String> suspects =
        residuals.keySet().stream()
            .filter(name -> residuals.getOrDefault(name, 0.0) > limit)
            .toList();
    List<Vector3d[]> bodies = rig.without(suspects).triangulate(frames);
    for (Camera camera : rig.cameras()) {
      if (suspects.contains(camera.name())) {
        double residual = residuals.getOrDefault(camera.name(), 0.0);
        Resection found = Resection.of(camera, frames, bodies);
        boolean corrected =
            found != null
                && found.residual() < Math.min(MAX_CORRECTED_RATIO * residual, 3 * all.median());
        if (!(found != null && corrected && relocateIfShifted(camera, found.camera(), bodies))
            && residual > UNUSABLE_RESIDUAL_METERS) {
          unusable.add(camera.name());
        }
      }
    }
  }

  private void checkEachInTurn(Map<String, Double> residuals) {
    Camera culprit = null;
    CameraRig best = rig;
    double minLoss = Double.POSITIVE_INFINITY;
    String outlier = "";
    double minResidualWithout = Double.POSITIVE_INFINITY;
    for (Camera camera : rig.cameras()) {
      if (!residuals.containsKey(camera.name())) {
        continue;
      }
      List<String> name = List.of(camera.name());
      CameraRig others = rig.without(name);
      double residualWithout = others.meanResidual(frames);
      if (residualWithout < minResidualWithout) {
        minResidualWithout = residualWithout;
        outlier = camera.name();
      }
      CameraRig start = rig;
      if (max(residuals) > UNUSABLE_RESIDUAL_METERS) {
        Resection found = Resection.of(camera, frames, others.triangulate(frames));
        start = found == null ? rig : rig.with(found.camera());
      }
      BundleAdjustment adjustment = new BundleAdjustment(start, frames, name, false);
      Camera relocated = adjustment.adjust(ITERATIONS).camera(camera.name());
      if (relocated != null && relocated.isFinite() && adjustment.loss() < minLoss) {
        minLoss = adjustment.loss();
        culprit = camera;
        best = rig.with(relocated);
      }
    }
    double remainingResidual = max(best.medianResiduals(frames, true));
    Camera relocated = culprit == null ? null : best.camera(culprit.name());
    if (culprit != null
        && relocated != null
        && remainingResidual
            < Math.min(MAX_CORRECTED_RATIO * max(residuals), MAX_DETECTOR_RESIDUAL_METERS)
        && relocateIfShifted(culprit, relocated, best.triangulate(frames))) {
      return;
    }
    if (max(residuals) > UNUSABLE_RESIDUAL_METERS
        && minResidualWithout < MAX_DETECTOR_RESIDUAL_METERS) {
      unusable.add(outlier);
    }
  }

  private boolean relocateIfShifted(Camera from, Camera to, List<Vector3d[]> bodies) {
    Quantiles displacements = new Quantiles();
    for (Vector3d[] body : bodies) {
      for (int joint : LandmarkTree.JOINTS) {
        Vector3d inNewCamera = to.toCameraSpace(body[joint]);
        displacements.add(
            from.toCameraSpace(body[joint]).normalize(inNewCamera.length()).distance(inNewCamera));
      }
    }
    if (!(displacements.median() >= MIN_SHIFT_METERS)) {
      return false;
    }
    shifts.put(from.name(), displacements.median());
    rig = rig.with(to.asRelocated());
    return true;
  }

  private static double max(Map<String, Double> residuals) {
    return residuals.values().stream().mapToDouble(Double::doubleValue).max().orElse(0);
  }
}
