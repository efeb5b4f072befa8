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
    return ToModelSpace.of(frame, survey.conventions());
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("the normaliser's state", 1);
    surveys.transfer(io);
  }
}
