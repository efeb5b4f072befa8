package org.bonestream.capture.normalize;

import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;

/** Infers a take's units, axes and image size from all its frames, and reports them to the user. */
public final class OfflineSurvey {
  private final CaptureSettings settings;
  private final CameraSurveys surveys;

  public OfflineSurvey(CaptureSettings settings) {
    this.settings = settings;
    surveys = new CameraSurveys(settings, true);
  }

  /** The frame must hold {@link Frame.Landmarks}. */
  public void add(Frame frame) {
    surveys.of(frame).add(ToModelSpace.landmarks(frame));
  }

  /** Adds the conclusions to the findings. A conclusion that several cameras share appears once. */
  public void report(Findings findings) {
    for (CameraSurvey survey : surveys.all()) {
      ConventionNotes.report(survey.conventions(), settings, findings);
    }
  }

  Conventions conventions(Frame frame) {
    return surveys.of(frame).conventions();
  }
}
