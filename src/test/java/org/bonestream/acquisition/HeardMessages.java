package org.bonestream.acquisition;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Keeps what a capture tells its user. */
final class HeardMessages implements CaptureListener {
  final List<String> lines = new CopyOnWriteArrayList<>();

  @Override
  public void note(String note) {
    lines.add(note);
  }

  @Override
  public void warn(String warning) {
    lines.add("warning: " + warning);
  }
}
