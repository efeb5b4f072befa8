package org.bonestream.solve.body;

import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.body.root.SingleViewCalibration;
import org.bonestream.solve.body.root.SingleViewCalibration.CameraCorrection;

/** A single camera's lens: as the user or a calibration gives it, or else as assumed or found. */
final class FieldOfView implements ToDoubleFunction<Observation> {
  /** Across the diagonal. It is the middle of the range of phones and webcams. */
  private static final double USUAL_DEGREES = 68;

  /** The standard deviation of an unknown focal length, as a natural logarithm. */
  private static final double FOCAL_DEVIATION = 0.3;

  /** The lens counts as found once the take has narrowed that deviation to this fraction. */
  private static final double FOUND_FRACTION = 0.6;

  private final ToDoubleFunction<Observation> givenTangent;
  private final double usualTangent = halfTangent(USUAL_DEGREES);
  private double tangent = usualTangent;

  /**
   * The function gives the tangent of half the angle for a camera whose lens is known, and
   * otherwise 0.
   */
  FieldOfView(SolveSettings settings, ToDoubleFunction<Observation> calibratedTangent) {
    double stated = halfTangent(settings.fieldOfView());
    givenTangent = stated > 0 ? any -> stated : calibratedTangent;
  }

  private static double halfTangent(double degrees) {
    return StrictMath.tan(Math.toRadians(degrees) / 2);
  }

  /** The tangent of half the angle across the image's diagonal. */
  @Override
  public double applyAsDouble(Observation observation) {
    double given = givenTangent.applyAsDouble(observation);
    return given > 0 ? given : tangent;
  }

  /**
   * Adopts the focal length that a take shows, within the lenses that exist, unless the lens of
   * this observation's camera is known.
   */
  CameraCorrection correct(Observation observation, SingleViewCalibration calibration) {
    if (givenTangent.applyAsDouble(observation) > 0) {
      return calibration.solve(0, 0);
    }
    CameraCorrection found =
        calibration.solve(StrictMath.log(tangent / usualTangent), FOCAL_DEVIATION);
    tangent =
        Math.max(
            halfTangent(25),
            Math.min(halfTangent(130), tangent / StrictMath.exp(found.logFocal())));
    return found;
  }

  /** Says what was used for this observation's camera, after {@link #correct}. */
  void report(Observation observation, double logFocalDeviation, Findings findings) {
    double degrees = 2 * Math.toDegrees(StrictMath.atan(applyAsDouble(observation)));
    findings.metric("field_of_view_deg", Math.rint(10 * degrees) / 10);
    if (logFocalDeviation > 0) {
      double error = Math.toDegrees(logFocalDeviation * StrictMath.sin(Math.toRadians(degrees)));
      findings.metric("field_of_view_error_deg", Math.rint(10 * error) / 10);
      if (logFocalDeviation < FOUND_FRACTION * FOCAL_DEVIATION) {
        findings.note(
            String.format(
                Locale.ROOT,
                "the performer's travel shows a field of view of about %.0f degrees across the diagonal",
                degrees));
      }
    }
  }
}
