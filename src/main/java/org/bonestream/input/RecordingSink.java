package org.bonestream.input;

import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.message.Reject;

/**
 * Receives the frames of a recording, and what its reader has to report. Each camera of a recording
 * may give the same note or warning; {@code Findings} drops the repeats.
 */
public interface RecordingSink {
  void frame(Frame frame);

  /** Receives a row, line or frame that could not be used. Reading continues. */
  void reject(Reject reject);

  /** Receives a conclusion or an assumption, without the recording's name. */
  void note(String note);

  /** Receives something that the user should put right, without the recording's name. */
  void warn(String warning);

  /** A sink that gives its frames to {@code frames}, and all else to this one. */
  default RecordingSink withFramesTo(Consumer<Frame> frames) {
    RecordingSink rest = this;
    return new RecordingSink() {
      @Override
      public void frame(Frame frame) {
        frames.accept(frame);
      }

      @Override
      public void reject(Reject reject) {
        rest.reject(reject);
      }

      @Override
      public void note(String note) {
        rest.note(note);
      }

      @Override
      public void warn(String warning) {
        rest.warn(warning);
      }
    };
  }
}
