package org.bonestream.capture.normalize;

import java.io.IOException;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;

/**
 * Converts one performer's landmark frames to model space as they come. Each camera's conventions
 * are inferred from its first frames with somebody in them, and then stay as they are.
 */
public final class LiveNormalizer implements Stateful {

  private final CameraSurveys surveys;

  public LiveNormalizer(CaptureSettings settings) {
    surveys = new CameraSurveys(settings, false);
  }

  /** The frame must hold {@link Frame.Landmarks}. With nobody in it, every point is missing. */
  public Observation convert(Frame frame) {
    CameraSurvey survey = surveys.of(frame);
    survey.add(ToModelSpace.landmarks(frame));
    return survey.convert(frame);
  }

  /**
   * Shows a frame before any is converted, where the whole take is at hand. Otherwise lost frames
   * at the start cannot be told from a source that gives no visibility.
   */
  public void preview(Frame frame) {
    surveys.of(frame).preview(ToModelSpace.landmarks(frame));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.versioned("the normaliser's state", 2, surveys);
  }
}
