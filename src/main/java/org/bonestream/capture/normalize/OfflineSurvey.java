package org.bonestream.capture.normalize;

import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;

/** Works out a take's units, axes and picture from its frames, and says what it concluded. */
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

  /** What several cameras have in common is said once. */
  public void report(Findings findings) {
    for (CameraSurvey survey : surveys.all()) {
      ConventionNotes.report(survey.conventions(), settings, findings);
    }
  }

  Conventions conventions(Frame frame) {
    return surveys.of(frame).conventions();
  }
}
