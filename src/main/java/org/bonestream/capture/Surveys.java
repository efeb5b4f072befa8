package org.bonestream.capture;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;

/** A {@link Survey} for each camera and layout of one performer, in order of appearance. */
final class Surveys implements Stateful {
  private final CaptureSettings settings;
  private final boolean wholeTake;
  private final List<Survey> all = new ArrayList<>();

  Surveys(CaptureSettings settings, boolean wholeTake) {
    this.settings = settings;
    this.wholeTake = wholeTake;
  }

  Survey of(Frame frame) {
    for (Survey survey : all) {
      if (survey.covers(frame)) {
        return survey;
      }
    }
    Survey fresh = new Survey(settings, wholeTake, frame.camera(), frame.layout());
    all.add(fresh);
    return fresh;
  }

  List<Survey> all() {
    return all;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.list(all, () -> new Survey(settings, wholeTake, "", Layout.MEDIAPIPE33));
  }
}
