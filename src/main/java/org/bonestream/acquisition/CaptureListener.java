package org.bonestream.acquisition;

/** Hears what the user should be told during a capture. Any thread may call it. */
public interface CaptureListener {
  void note(String note);

  void warn(String warning);
}
