package org.bonestream.take;

import java.io.IOException;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;

/**
 * Follows which of a take's frames is the first by time and camera, for the name that an unnamed
 * take's files get from it.
 */
final class EarliestFrame implements Stateful {
  private long us = Long.MAX_VALUE;
  private String camera = "";
  private String takeName = "";

  void offer(Frame frame) {
    if (frame.timestampUs() < us
        || (frame.timestampUs() == us && frame.camera().compareTo(camera) < 0)) {
      us = frame.timestampUs();
      camera = frame.camera();
      takeName = TakeNames.of("", frame);
    }
  }

  /** Empty if it is not known. */
  String takeName() {
    return takeName;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    if (io.since(2)) {
      us = io.longInteger(us);
      camera = io.text(camera);
      takeName = io.text(takeName);
    } else {
      us = Long.MIN_VALUE;
    }
  }
}
