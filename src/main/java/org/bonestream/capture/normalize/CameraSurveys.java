package org.bonestream.capture.normalize;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;

/** A {@link CameraSurvey} for each camera and layout of one performer, in order of appearance. */
final class CameraSurveys implements Stateful {
  private final CaptureSettings settings;
  private final boolean offline;
  private final List<CameraSurvey> all = new ArrayList<>();

  CameraSurveys(CaptureSettings settings, boolean offline) {
    this.settings = settings;
    this.offline = offline;
  }

  CameraSurvey of(Frame frame) {
    for (CameraSurvey survey : all) {
      if (survey.matches(frame)) {
        return survey;
      }
    }
    CameraSurvey added = new CameraSurvey(settings, offline, frame.camera(), frame.layout());
    all.add(added);
    return added;
  }

  List<CameraSurvey> all() {
    return all;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.list(all, () -> new CameraSurvey(settings, offline, "", Layout.DEFAULT));
  }
}
