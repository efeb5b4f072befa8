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
 * Detects cameras that have been bumped out of their calibrated pose, from their residuals over
 * some frames. A camera that disagrees with the rest is relocated; if no pose fits, it is unusable,
 * as it sees something else. This takes three cameras, and the rules are our own heuristic.
 */
public final class BumpDetector {
  /** How often the cameras should be checked during a take. */
  public static final long CHECK_INTERVAL_US = 2_000_000;

  /** The number of frames that one check should be given. */
  public static final int FRAMES_PER_CHECK = 20;

  /** A camera whose median residual exceeds this may have been bumped. */
  private static final double SUSPECT_RESIDUAL_METERS = 0.03;

  /** A camera whose median residual exceeds this is left out, unless a new pose fits. */
  private static final double UNUSABLE_RESIDUAL_METERS = 0.12;

  /** The largest median residual that a detector's errors alone cause. */
  static final double MAX_DETECTOR_RESIDUAL_METERS = 0.05;

  /** A new pose must leave no more than this fraction of the residual. */
  private static final double MAX_CORRECTED_RATIO = 0.6;

  /** A new pose must move the camera's rays at least this far at the performer. */
  private static final double MIN_SHIFT_METERS = 0.08;

  /** With up to this many cameras, a bumped one raises every residual, so each is tried in turn. */
  private static final int MAX_LEAVE_ONE_OUT_CAMERAS = 4;

  /** One residual is clearly less than another if it is under this fraction of it. */
  private static final double CLEAR_IMPROVEMENT_RATIO = 0.85;

  private static final int ITERATIONS = 6;

  private final List<MultiViewFrame> frames;
  private final Map<String, Double> shifts = new TreeMap<>();
  private final List<String> unusable = new ArrayList<>();
  private CameraRig rig;

  /**
   * Runs the check. Both rigs must be in metres.
   *
   * @param calibrated the cameras as they were given or self-calibrated
   * @param current the same with the corrections so far, which are undone if no longer needed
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

  /**
   * Undoes or refits earlier corrections, which may come from frames in which the camera still
   * moved.
   */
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

  /** The rig with every bumped camera in its new pose. */
  public CameraRig rig() {
    return rig;
  }

  /**
   * The cameras that this check relocated, with how far their rays moved at the performer, in
   * metres.
   */
  public Map<String, Double> shifts() {
    return shifts;
  }

  /** The cameras that should be left out of these frames. */
  public List<String> unusable() {
    return unusable;
  }

  /** Resects each suspect camera against the joints that the other cameras triangulate. */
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

  /**
   * Frees one camera at a time in a bundle adjustment, and blames the one that lowers the loss
   * most.
   */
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

  /** Adopts the new pose if it differs enough from the old one, and returns whether it did. */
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
