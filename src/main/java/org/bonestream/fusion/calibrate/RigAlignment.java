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
 * A take's cameras in model space, which is in metres with +Y up. They come from the calibration if
 * it fits, and otherwise from {@link SelfCalibration}. The checks are our own heuristics.
 *
 * @param rig has fewer than two cameras if their poses could not be found
 * @param calibrated whether the poses are the calibration's, and not found from the performer
 * @param anchored whether the origin and heading are the calibration's too
 */
public record RigAlignment(CameraRig rig, boolean calibrated, boolean anchored) {
  /** The length units that a calibration may have: a metre, a millimetre and a centimetre. */
  private static final double[] UNITS_IN_METERS = {1, 0.001, 0.01};

  /** The number of frames on which a calibration is checked. */
  private static final int CHECKED_FRAMES = 24;

  /**
   * With no performer to measure, cameras that are more units apart than this are not in metres.
   */
  private static final double MAX_BASELINE_METERS = 40;

  /** Cameras that are more units apart than this are in millimetres. */
  private static final double MAX_BASELINE_CENTIMETERS = 700;

  /** The other reading of an image's size must leave under this fraction of the residual. */
  private static final double MAX_RESIDUAL_RATIO = 0.8;

  /**
   * Uses the calibration if it has the cameras' names, and otherwise self-calibrates.
   *
   * @param mayDiscard whether a calibration that does not fit the sample is replaced too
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
    // The median is used, as a few bad cameras among many are no reason to discard the rest.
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

  /**
   * The calibration's cameras in metres, with its own up direction. The rig is empty if there is no
   * calibration, or the names do not match.
   */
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

  /** Levels a rig that was found from the performer. */
  public static RigAlignment ofSelfCalibrated(CameraRig rig, List<MultiViewFrame> sample) {
    return new RigAlignment(
        rig.canTriangulate()
            ? new GravityAlignment(rig, rig.triangulate(sample)).leveled()
            : CameraRig.EMPTY,
        false,
        false);
  }

  /**
   * Sets each lens's {@code scalesWithImage}. An observation whose size differs from its lens's
   * either comes from a resized image, or has a size that was only assumed. The rays meet under
   * just one of those readings.
   */
  public static CameraRig resolveImageScaling(CameraRig given, List<MultiViewFrame> frames) {
    // MediaPipe's coordinates are fractions of the image, and most other detectors' are pixels.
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

  /**
   * Scales a rig to metres. Calibration files name no unit, so it follows from the performer's
   * height.
   */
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

  /** The length of the rig's unit in metres, judged only by the distances between its cameras. */
  private static double likelyUnit(CameraRig rig) {
    Quantiles distances = new Quantiles();
    for (Camera camera : rig.cameras().subList(1, rig.size())) {
      distances.add(camera.center().distance(rig.cameras().get(0).center()));
    }
    double baseline = distances.median();
    return baseline > MAX_BASELINE_CENTIMETERS ? 0.001 : baseline > MAX_BASELINE_METERS ? 0.01 : 1;
  }
}
