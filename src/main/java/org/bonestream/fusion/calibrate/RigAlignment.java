package org.bonestream.fusion.calibrate;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.bonestream.capture.Layout.Trait;
import org.bonestream.capture.Observation;
import org.bonestream.common.BadInputException;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.FrameReservoir;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.bonestream.fusion.camera.Observations;
import org.bonestream.fusion.camera.Quantiles;
import org.bonestream.fusion.triangulate.CameraRig;
import org.jspecify.annotations.Nullable;

/**
 * The cameras of a take in model space: metres, with +Y up.
 *
 * @param rig has fewer than two cameras if they could not be placed
 * @param calibrated whether their places are the calibration's, and not found from the performer
 * @param anchored whether the origin and heading are the calibration's too
 */
public record RigAlignment(CameraRig rig, boolean calibrated, boolean anchored) {
  /** A metre, a millimetre and a centimetre. */
  private static final double[] UNITS_IN_METERS = {1, 0.001, 0.01};

  private static final int CHECKED_FRAMES = 24;

  private static final double MAX_BASELINE_METERS = 40;

  private static final double MAX_BASELINE_CENTIMETERS = 700;

  private static final double MAX_RESIDUAL_RATIO = 0.8;

  /**
   * Uses the calibration if it fits the cameras' names and, with {@code mayGiveUp}, what they saw.
   */
  public static RigAlignment of(
      List<MultiViewFrame> sample,
      Collection<String> names,
      @Nullable Calibration calibration,
      boolean mayDiscard,
      Consumer<String> warnings) {
    CameraRig given = calibratedRig(sample, names, calibration, warnings);
    if (!given.canTriangulate()) {
      return ofSelfCalibrated(SelfCalibration.of(sample, CameraRig.EMPTY), sample);
    }
    List<MultiViewFrame> subset = FrameReservoir.evenlySpaced(sample, CHECKED_FRAMES);
    BumpDetector bumps = new BumpDetector(given, given, subset);
    CameraRig checked = bumps.rig().without(bumps.unusable());
    // The median, as a few wrong cameras among many are no reason to doubt the rest.
    Quantiles residuals = new Quantiles();
    checked.medianResiduals(subset, true).values().forEach(residuals::add);
    double residual = residuals.count() == 0 ? Double.POSITIVE_INFINITY : residuals.median();
    if (mayDiscard
        && subset.size() == CHECKED_FRAMES
        && residual > BumpDetector.MAX_DETECTOR_RESIDUAL_METERS) {
      CameraRig found = SelfCalibration.of(sample, given);
      if (2 * found.size() > given.size() && found.meanResidual(subset) < residual / 2) {
        warnings.accept(
            "the calibration does not fit what the cameras "
                + given.names()
                + " saw, so they were found from the performer instead; calibrate them again");
        return ofSelfCalibrated(found, sample);
      }
    }
    GravityAlignment gravity = new GravityAlignment(given, checked.triangulate(sample));
    CameraRig axisAligned = gravity.axisAligned();
    return new RigAlignment(
        axisAligned == null ? gravity.leveled() : axisAligned, true, axisAligned != null);
  }

  /** The calibration's cameras in metres, not yet upright; none if their names do not match. */
  public static CameraRig calibratedRig(
      List<MultiViewFrame> sample,
      Collection<String> names,
      @Nullable Calibration calibration,
      Consumer<String> warnings) {
    if (calibration == null || names.size() < 2) {
      return CameraRig.EMPTY;
    }
    List<MultiViewFrame> subset = FrameReservoir.evenlySpaced(sample, CHECKED_FRAMES);
    try {
      return inMeters(
          resolveImageScaling(CameraRig.of(calibration, names), subset), subset, warnings);
    } catch (BadInputException e) {
      warnings.accept(e.getMessage() + "; the cameras were found from the performer instead");
      return CameraRig.EMPTY;
    }
  }

  /** Levels cameras that were found from the performer. */
  public static RigAlignment ofSelfCalibrated(CameraRig rig, List<MultiViewFrame> sample) {
    return new RigAlignment(
        rig.canTriangulate()
            ? new GravityAlignment(rig, rig.triangulate(sample)).leveled()
            : CameraRig.EMPTY,
        false,
        false);
  }

  /**
   * A frame of another size than its lens's is either a scaled picture, or has a size that was only
   * assumed. The rays meet under just one of those readings.
   */
  public static CameraRig resolveImageScaling(CameraRig given, List<MultiViewFrame> frames) {
    // MediaPipe gives shares of the picture, and the others mostly give pixels.
    CameraRig best = given;
    for (Camera camera : given.cameras()) {
      Observation observation = observationOfOtherSize(camera, frames);
      boolean scales = observation == null || observation.layout().has(Trait.NORMALIZED_IMAGE);
      best = best.with(camera.withLens(camera.lens().withScaling(scales)));
    }
    List<Camera> ambiguous =
        best.cameras().stream().filter(c -> observationOfOtherSize(c, frames) != null).toList();
    if (ambiguous.isEmpty()) {
      return best;
    }
    CameraRig allFlipped = best;
    for (Camera camera : ambiguous) {
      allFlipped = allFlipped.with(withScalingFlipped(camera));
    }
    best = clearlyBetter(allFlipped, best, frames);
    for (Camera camera : best.cameras()) {
      if (observationOfOtherSize(camera, frames) != null) {
        best = clearlyBetter(best.with(withScalingFlipped(camera)), best, frames);
      }
    }
    return best;
  }

  private static Camera withScalingFlipped(Camera camera) {
    return camera.withLens(camera.lens().withScaling(!camera.lens().scalesWithImage()));
  }

  private static @Nullable Observation observationOfOtherSize(
      Camera camera, List<MultiViewFrame> frames) {
    for (MultiViewFrame frame : frames) {
      Observation observation = frame.observation(camera.name());
      if (observation != null
          && Observations.showsPerson(observation)
          && camera.lens().differsInSize(observation)) {
        return observation;
      }
    }
    return null;
  }

  private static CameraRig clearlyBetter(
      CameraRig other, CameraRig current, List<MultiViewFrame> frames) {
    return residualAtAdultScale(other, frames)
            < MAX_RESIDUAL_RATIO * residualAtAdultScale(current, frames)
        ? other
        : current;
  }

  private static double residualAtAdultScale(CameraRig rig, List<MultiViewFrame> frames) {
    return rig.scaled(LandmarkTree.ADULT_HEIGHT_METERS / rig.performerHeight(frames))
        .meanResidual(frames);
  }

  /** Calibration files name no unit, so the performer's size must tell it. */
  private static CameraRig inMeters(
      CameraRig given, List<MultiViewFrame> frames, Consumer<String> warnings) {
    double roughHeight = given.performerHeight(frames);
    if (!(roughHeight > 0)) {
      return given.scaled(likelyUnit(given));
    }
    double scale = LandmarkTree.ADULT_HEIGHT_METERS / roughHeight;
    double height = LandmarkTree.height(given.scaled(scale).triangulate(frames)) / scale;
    for (double unit : UNITS_IN_METERS) {
      if (height * unit >= LandmarkTree.MIN_HEIGHT_METERS
          && height * unit <= LandmarkTree.MAX_HEIGHT_METERS) {
        return given.scaled(unit);
      }
    }
    warnings.accept(
        String.format(
            Locale.ROOT,
            "the performer is %.3g of the calibration's units tall, which fits neither m, cm nor"
                + " mm, so they were taken to be %.2f m; check the size given for the board",
            height,
            LandmarkTree.ADULT_HEIGHT_METERS));
    return given.scaled(height > 0 ? LandmarkTree.ADULT_HEIGHT_METERS / height : scale);
  }

  /** The metres in a unit, going only by how far apart the cameras stand. */
  private static double likelyUnit(CameraRig rig) {
    Quantiles distances = new Quantiles();
    for (Camera camera : rig.cameras().subList(1, rig.size())) {
      distances.add(camera.center().distance(rig.cameras().get(0).center()));
    }
    double baseline = distances.median();
    return baseline > MAX_BASELINE_CENTIMETERS ? 0.001 : baseline > MAX_BASELINE_METERS ? 0.01 : 1;
  }
}
