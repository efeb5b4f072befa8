package org.bonestream.input;

import org.bonestream.capture.Frame;
import org.bonestream.message.Reject;

/** Receives the frames of a recording, and what its reader has to report. */
public interface RecordingSink {
  void frame(Frame frame);

  /** Receives a row, line or frame that could not be used. Reading continues. */
  void reject(Reject reject);

  /** Receives a conclusion or an assumption, without the recording's name. */
  void note(String note);

  /** Receives something that the user should put right, without the recording's name. */
  void warn(String warning);
}
