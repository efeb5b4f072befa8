package org.bonestream.fusion;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.common.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * The cameras of a take in model space: metres, with +Y up.
 *
 * @param studio has fewer than two cameras if they could not be placed
 * @param calibrated whether their places are the calibration's, and not found from the performer
 * @param anchored whether the origin and heading are the calibration's too
 */
record Setup(Studio studio, boolean calibrated, boolean anchored) {
  /** The heights, in metres, that a person can have. */
  static final double SHORTEST = 0.9;

  static final double TALLEST = 2.4;

  /** A metre, a millimetre and a centimetre. */
  private static final double[] UNITS = {1, 0.001, 0.01};

  private static final int CHECKED_MOMENTS = 24;

  /**
   * Uses the calibration if it fits the cameras' names and, with {@code mayGiveUp}, what they saw.
   */
  static Setup of(
      List<Moment> sample,
      Collection<String> names,
      @Nullable Calibration calibration,
      boolean mayGiveUp,
      Consumer<String> warnings) {
    Studio given = given(sample, names, calibration, warnings);
    if (!given.canTriangulate()) {
      return found(SelfCalibration.of(sample, Studio.EMPTY), sample);
    }
    List<Moment> few = Sample.spread(sample, CHECKED_MOMENTS);
    Inspection inspection = new Inspection(given, given, few);
    Studio checked = inspection.studio().without(inspection.lost());
    // The median, as a few wrong cameras among many are no reason to doubt the rest.
    Numbers misses = new Numbers();
    checked.misses(few, true).values().forEach(misses::add);
    double miss = misses.count() == 0 ? Double.POSITIVE_INFINITY : misses.median();
    if (mayGiveUp && few.size() == CHECKED_MOMENTS && miss > Inspection.SOUND) {
      Studio found = SelfCalibration.of(sample, given);
      if (2 * found.size() > given.size() && found.miss(few) < miss / 2) {
        warnings.accept(
            "the calibration does not fit what the cameras "
                + given.names()
                + " saw, so they were found from the performer instead; calibrate them again");
        return found(found, sample);
      }
    }
    Level level = new Level(given, checked.bodies(sample));
    Studio upright = level.upright();
    return new Setup(upright == null ? level.levelled() : upright, true, upright != null);
  }

  /** The calibration's cameras in metres, not yet upright; none if their names do not match. */
  static Studio given(
      List<Moment> sample,
      Collection<String> names,
      @Nullable Calibration calibration,
      Consumer<String> warnings) {
    if (calibration == null || names.size() < 2) {
      return Studio.EMPTY;
    }
    List<Moment> few = Sample.spread(sample, CHECKED_MOMENTS);
    try {
      return inMetres(fitPictures(calibration.studio(names), few), few, warnings);
    } catch (BadInputException e) {
      warnings.accept(e.getMessage() + "; the cameras were found from the performer instead");
      return Studio.EMPTY;
    }
  }

  /** Levels cameras that were found from the performer. */
  static Setup found(Studio studio, List<Moment> sample) {
    return new Setup(
        studio.canTriangulate()
            ? new Level(studio, studio.bodies(sample)).levelled()
            : Studio.EMPTY,
        false,
        false);
  }

  /**
   * A frame of another size than its lens's is either a scaled picture, or has a size that was only
   * assumed. The rays meet under just one of those readings.
   */
  static Studio fitPictures(Studio given, List<Moment> moments) {
    // MediaPipe gives shares of the picture, and the others mostly give pixels.
    Studio best = given;
    for (Camera camera : given.cameras()) {
      Observation frame = oddFrame(camera, moments);
      boolean stretches = frame == null || frame.layout() == Layout.MEDIAPIPE33;
      best = best.with(camera.with(camera.lens().stretching(stretches)));
    }
    List<Camera> odd = best.cameras().stream().filter(c -> oddFrame(c, moments) != null).toList();
    if (odd.isEmpty()) {
      return best;
    }
    Studio allOtherwise = best;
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

  private static @Nullable Observation oddFrame(Camera camera, List<Moment> moments) {
    for (Moment moment : moments) {
      Observation frame = moment.of(camera.name());
      if (frame != null && Moment.showsSomebody(frame) && camera.lens().differsInSize(frame)) {
        return frame;
      }
    }
    return null;
  }

  private static Studio clearlyBetter(Studio other, Studio present, List<Moment> moments) {
    return missForAdult(other, moments) < 0.8 * missForAdult(present, moments) ? other : present;
  }

  private static double missForAdult(Studio studio, List<Moment> moments) {
    return studio.scaled(Anatomy.ADULT_HEIGHT / studio.height(moments)).miss(moments);
  }

  /** Calibration files name no unit, so the performer's size must tell it. */
  private static Studio inMetres(Studio given, List<Moment> moments, Consumer<String> warnings) {
    double rough = given.height(moments);
    if (!(rough > 0)) {
      return given.scaled(Calibration.likelyUnit(given));
    }
    double scale = Anatomy.ADULT_HEIGHT / rough;
    double height = Anatomy.height(given.scaled(scale).bodies(moments)) / scale;
    for (double unit : UNITS) {
      if (height * unit >= SHORTEST && height * unit <= TALLEST) {
        return given.scaled(unit);
      }
    }
    warnings.accept(
        String.format(
            Locale.ROOT,
            "the performer is %.3g of the calibration's units tall, which fits neither m, cm nor"
                + " mm, so they were taken to be %.2f m; check the size given for the board",
            height,
            Anatomy.ADULT_HEIGHT));
    return given.scaled(height > 0 ? Anatomy.ADULT_HEIGHT / height : scale);
  }
}
