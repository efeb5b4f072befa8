package org.bonestream.gateway.http;

import java.util.Map;
import org.bonestream.capture.Frame;
import org.bonestream.common.LruMap;

/**
 * Numbers one performer's takes in a recording, as far as end messages and take names show them.
 */
final class TakeCounter {
  private final Map<String, Integer> byName = new LruMap<>(1024);
  private int latest = -1;

  /** Returns the number of the message's take, from 0. */
  int numberOf(Frame frame) {
    if (frame.isEnd() && frame.camera().isEmpty()) {
      byName.clear();
    } else if (!frame.isEnd() && (byName.isEmpty() || !frame.take().isEmpty())) {
      return byName.computeIfAbsent(frame.take(), unused -> ++latest);
    }
    return latest;
  }
}
