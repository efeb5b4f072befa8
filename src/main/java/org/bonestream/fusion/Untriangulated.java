package org.bonestream.fusion;

import java.io.IOException;
import org.bonestream.capture.Observation;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;

/** Follows one camera for as long as it sees somebody, where the cameras' places are unknown. */
final class Untriangulated implements Stateful {
  private String followed = "";

  void follow(String camera) {
    followed = camera;
  }

  Observation fuse(Moment moment) {
    Observation best = moment.of(followed);
    if (best == null || worth(best) == 0) {
      best = moment.frames().get(0);
      for (Observation frame : moment.frames()) {
        best = worth(frame) > worth(best) ? frame : best;
      }
      followed = best.camera();
    }
    return Blend.retimed(best, moment.timeUs());
  }

  private static double worth(Observation frame) {
    double sum = 0;
    for (int joint : Anatomy.JOINTS) {
      sum += frame.visibility()[joint];
    }
    return sum;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    followed = io.text(followed);
  }
}
