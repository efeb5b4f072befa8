package org.bonestream.capture.normalize;

import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Observation;

/** Infers a take's units, axes and image size from all its frames, and reports them to the user. */
public final class OfflineSurvey {
  private final CameraSurveys surveys;
  private boolean misread;

  public OfflineSurvey(CaptureSettings settings) {

    surveys = new CameraSurveys(settings, true);
  }

  /** The frame must hold {@link Frame.Landmarks}. */
  public void add(Frame frame) {
    misread |= surveys.of(frame).add(ToModelSpace.landmarks(frame));
  }

  /**
   * Surveys a whole take, and does so again if lost frames at its start were taken for seen ones.
   */
  void addAll(Iterable<Frame> frames) {
    frames.forEach(this::add);
    if (misread) {
      surveys.all().forEach(CameraSurvey::restart);
      frames.forEach(this::add);
    }
  }

  /** Adds the conclusions to the findings. A conclusion that several cameras share appears once. */
  public void report(Findings findings) {
    surveys.all().forEach(survey -> survey.report(findings));
  }

  Observation convert(Frame frame) {
    return surveys.of(frame).convert(frame);
  }
}
