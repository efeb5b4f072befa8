package org.bonestream.input;

import org.bonestream.capture.Frame;
import org.bonestream.message.Reject;

/** Takes what a recording holds. */
public interface RecordingSink {
  void frame(Frame frame);

  /** A part that could not be used; reading goes on. */
  void reject(Reject reject);

  /** What was concluded or assumed, without the recording's name. */
  void note(String note);

  /** Something that the user should put right, without the recording's name. */
  void warn(String warning);
}
