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
    Surveys surveys = new Surveys(settings, Integer.MAX_VALUE);
    for (Frame frame : frames) {
      surveys.of(frame).add(Conversion.landmarks(frame));
    }
    for (Survey survey : surveys.all()) {
      if (survey.conventions().misnamed()) {
        findings.warn("the world landmarks are image landmarks, and were read as such");
      }
    }
    for (Frame frame : frames) {
      out.accept(Conversion.of(frame, surveys.of(frame).conventions()));
    }
  }
}
