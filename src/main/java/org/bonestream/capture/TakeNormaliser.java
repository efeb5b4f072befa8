package org.bonestream.capture;

import java.util.function.Consumer;

/** Converts a take's landmark frames to model space, by conventions that the whole take shows. */
public final class TakeNormaliser {
  private TakeNormaliser() {}

  /** Reads {@code frames} twice, and gives one observation for each. */
  public static void convert(
      Iterable<Frame> frames,
      CaptureSettings settings,
      Consumer<Observation> out,
      Findings findings) {
    TakeSurvey survey = new TakeSurvey(settings);
    frames.forEach(survey::add);
    survey.report(findings);
    for (Frame frame : frames) {
      out.accept(Conversion.of(frame, survey.conventions(frame)));
    }
  }
}
