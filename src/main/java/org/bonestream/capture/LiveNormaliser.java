package org.bonestream.capture;

import java.io.IOException;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;

/**
 * Converts one performer's landmark frames to model space as they come. Each camera's conventions
 * are worked out from its first frames with somebody in them, and then stay as they are.
 */
public final class LiveNormaliser implements Stateful {

  private final Surveys surveys;

  public LiveNormaliser(CaptureSettings settings) {
    surveys = new Surveys(settings, false);
  }

  /** The frame must hold {@link Frame.Landmarks}. With nobody in it, every point is missing. */
  public Observation convert(Frame frame) {
    Survey survey = surveys.of(frame);
    survey.add(Conversion.landmarks(frame));
    return Conversion.of(frame, survey.conventions());
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("the normaliser's state", 1);
    surveys.transfer(io);
  }
}
