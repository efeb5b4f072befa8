package org.bonestream.capture.normalize;

import java.util.function.Consumer;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Observation;

/**
 * Converts a take's landmark frames to model space, with conventions that are inferred from the
 * whole take.
 */
public final class OfflineNormalizer {
  private OfflineNormalizer() {}

  /** Reads {@code frames} several times, and gives one observation for each. */
  public static void convert(
      Iterable<Frame> frames,
      CaptureSettings settings,
      Consumer<Observation> out,
      Findings findings) {
    OfflineSurvey survey = new OfflineSurvey(settings);
    survey.addAll(frames);
    survey.report(findings);
    for (Frame frame : frames) {
      out.accept(survey.convert(frame));
    }
  }
}
