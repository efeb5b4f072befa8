package org.bonestream.fusion;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Frame;
import org.jspecify.annotations.Nullable;

/** Tells which of each camera's anonymous tracks are the same person. */
public final class PeopleMatcher {
  private PeopleMatcher() {}

  /**
   * Renames frames whose performer is a track of one camera. Follows each camera's first track.
   *
   * @param inTimeOrder all cameras' frames; read more than once
   */
  public static void match(
      Iterable<Frame> inTimeOrder,
      String performer,
      CaptureSettings capture,
      FusionSettings settings,
      @Nullable Calibration calibration,
      Consumer<Frame> out,
      Consumer<String> notes) {
    Map<String, String> followed = new HashMap<>();
    for (Frame frame : inTimeOrder) {
      followed.putIfAbsent(frame.camera(), frame.performer());
      if (frame.performer().equals(followed.get(frame.camera()))) {
        out.accept(
            new Frame(performer, frame.camera(), frame.take(), frame.timestampUs(), frame.data()));
      }
    }
  }
}
