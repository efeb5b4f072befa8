package org.bonestream.capture;

/** Works out a take's units, axes and picture from its frames, and says what it concluded. */
public final class TakeSurvey {
  private final CaptureSettings settings;
  private final Surveys surveys;

  public TakeSurvey(CaptureSettings settings) {
    this.settings = settings;
    surveys = new Surveys(settings, true);
  }

  /** The frame must hold {@link Frame.Landmarks}. */
  public void add(Frame frame) {
    surveys.of(frame).add(Conversion.landmarks(frame));
  }

  /** What several cameras have in common is said once. */
  public void report(Findings findings) {
    for (Survey survey : surveys.all()) {
      Conclusions.report(survey.conventions(), settings, findings);
    }
  }

  Conventions conventions(Frame frame) {
    return surveys.of(frame).conventions();
  }
}
