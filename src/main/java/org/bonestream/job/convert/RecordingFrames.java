package org.bonestream.job.convert;

import org.bonestream.capture.Frame;
import org.bonestream.common.state.Spool;
import org.bonestream.fusion.people.PeopleMatcher;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Recording;
import org.bonestream.input.RecordingSink;
import org.bonestream.solve.SolveConfig;
import org.bonestream.take.FrameCodec;

/** A recording's frames as the job wants them: one person has one name in all cameras. */
public final class RecordingFrames {
  private RecordingFrames() {}

  public static void read(
      Recording recording, InputSettings input, SolveConfig solveConfig, RecordingSink sink) {
    if (!recording.anonymous() || !recording.multiCamera()) {
      recording.read(input, sink);
      return;
    }
    try (Spool<Frame> tracks = new Spool<>(FrameCodec.CODEC)) {
      recording.read(input, sink.withFramesTo(tracks::add));
      PeopleMatcher.match(
          tracks,
          recording.performer(),
          solveConfig.capture(),
          solveConfig.fusion(),
          solveConfig.calibration(),
          sink::frame,
          sink::note);
    }
  }
}
