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
 * @param studio has fewer than two cameras if they could not be placed
 * @param calibrated whether their places are the calibration's, and not found from the performer
 * @param anchored whether the origin and heading are the calibration's too
 */
public record RigAlignment(CameraRig studio, boolean calibrated, boolean anchored) {
  /** A metre, a millimetre and a centimetre. */
  private static final double[] UNITS = {1, 0.001, 0.01};

  private static final int CHECKED_MOMENTS = 24;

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
      boolean mayGiveUp,
      Consumer<String> warnings) {
    CameraRig given = given(sample, names, calibration, warnings);
    if (!given.canTriangulate()) {
      return found(SelfCalibration.of(sample, CameraRig.EMPTY), sample);
    }
    List<MultiViewFrame> few = FrameReservoir.spread(sample, CHECKED_MOMENTS);
    BumpDetector inspection = new BumpDetector(given, given, few);
    CameraRig checked = inspection.studio().without(inspection.lost());
    // The median, as a few wrong cameras among many are no reason to doubt the rest.
    Quantiles misses = new Quantiles();
    checked.misses(few, true).values().forEach(misses::add);
    double miss = misses.count() == 0 ? Double.POSITIVE_INFINITY : misses.median();
    if (mayGiveUp && few.size() == CHECKED_MOMENTS && miss > BumpDetector.SOUND) {
      CameraRig found = SelfCalibration.of(sample, given);
      if (2 * found.size() > given.size() && found.miss(few) < miss / 2) {
        warnings.accept(
            "the calibration does not fit what the cameras "
                + given.names()
                + " saw, so they were found from the performer instead; calibrate them again");
        return found(found, sample);
      }
    }
    GravityAlignment level = new GravityAlignment(given, checked.bodies(sample));
    CameraRig upright = level.upright();
    return new RigAlignment(upright == null ? level.levelled() : upright, true, upright != null);
  }

  /** The calibration's cameras in metres, not yet upright; none if their names do not match. */
  public static CameraRig given(
      List<MultiViewFrame> sample,
      Collection<String> names,
      @Nullable Calibration calibration,
      Consumer<String> warnings) {
    if (calibration == null || names.size() < 2) {
      return CameraRig.EMPTY;
    }
    List<MultiViewFrame> few = FrameReservoir.spread(sample, CHECKED_MOMENTS);
    try {
      return inMetres(fitPictures(CameraRig.of(calibration, names), few), few, warnings);
    } catch (BadInputException e) {
      warnings.accept(e.getMessage() + "; the cameras were found from the performer instead");
      return CameraRig.EMPTY;
    }
  }

  /** Levels cameras that were found from the performer. */
  public static RigAlignment found(CameraRig studio, List<MultiViewFrame> sample) {
    return new RigAlignment(
        studio.canTriangulate()
            ? new GravityAlignment(studio, studio.bodies(sample)).levelled()
            : CameraRig.EMPTY,
        false,
        false);
  }

  /**
   * A frame of another size than its lens's is either a scaled picture, or has a size that was only
   * assumed. The rays meet under just one of those readings.
   */
  public static CameraRig fitPictures(CameraRig given, List<MultiViewFrame> moments) {
    // MediaPipe gives shares of the picture, and the others mostly give pixels.
    CameraRig best = given;
    for (Camera camera : given.cameras()) {
      Observation frame = oddFrame(camera, moments);
      boolean stretches = frame == null || frame.layout().has(Trait.NORMALIZED_IMAGE);
      best = best.with(camera.with(camera.lens().stretching(stretches)));
    }
    List<Camera> odd = best.cameras().stream().filter(c -> oddFrame(c, moments) != null).toList();
    if (odd.isEmpty()) {
      return best;
    }
    CameraRig allOtherwise = best;
    for (Camera camera : odd) {
      allOtherwise = allOtherwise.with(otherwise(camera));
    }
    best = clearlyBetter(allOtherwise, best, moments);
    for (Camera camera : best.cameras()) {
      if (oddFrame(camera, moments) != null) {
        best = clearlyBetter(best.with(otherwise(camera)), best, moments);
      }
    }
    return best;
  }

  private static Camera otherwise(Camera camera) {
    return camera.with(camera.lens().stretching(!camera.lens().stretches()));
  }

  private static @Nullable Observation oddFrame(Camera camera, List<MultiViewFrame> moments) {
    for (MultiViewFrame moment : moments) {
      Observation frame = moment.of(camera.name());
      if (frame != null
          && Observations.showsSomebody(frame)
          && camera.lens().differsInSize(frame)) {
        return frame;
      }
    }
    return null;
  }

  private static CameraRig clearlyBetter(
      CameraRig other, CameraRig present, List<MultiViewFrame> moments) {
    return missForAdult(other, moments) < MAX_RESIDUAL_RATIO * missForAdult(present, moments)
        ? other
        : present;
  }

  private static double missForAdult(CameraRig studio, List<MultiViewFrame> moments) {
    return studio.scaled(LandmarkTree.ADULT_HEIGHT / studio.height(moments)).miss(moments);
  }

  /** Calibration files name no unit, so the performer's size must tell it. */
  private static CameraRig inMetres(
      CameraRig given, List<MultiViewFrame> moments, Consumer<String> warnings) {
    double rough = given.height(moments);
    if (!(rough > 0)) {
      return given.scaled(likelyUnit(given));
    }
    double scale = LandmarkTree.ADULT_HEIGHT / rough;
    double height = LandmarkTree.height(given.scaled(scale).bodies(moments)) / scale;
    for (double unit : UNITS) {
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
            LandmarkTree.ADULT_HEIGHT));
    return given.scaled(height > 0 ? LandmarkTree.ADULT_HEIGHT / height : scale);
  }

  /** The metres in a unit, going only by how far apart the cameras stand. */
  private static double likelyUnit(CameraRig studio) {
    Quantiles distances = new Quantiles();
    for (Camera camera : studio.cameras().subList(1, studio.size())) {
      distances.add(camera.centre().distance(studio.cameras().get(0).centre()));
    }
    double apart = distances.median();
    return apart > MAX_BASELINE_CENTIMETERS ? 0.001 : apart > MAX_BASELINE_METERS ? 0.01 : 1;
  }
}
