package org.bonestream.take;

import java.util.LinkedHashMap;
import java.util.Map;
import org.bonestream.capture.Frame;

/**
 * The cameras whose frames have so far come in order. Their next take need not wait to see whether
 * an earlier frame follows its first. This only spares a wait, so it is no part of the job's state.
 */
public final class CameraOrderHints {
  private static final int MAX_CAMERAS = 20_000;

  private record CameraKey(String performer, String camera) {}

  private record OrderHint(long stepUs, long earliestUs, long latestUs) {}

  private final Map<CameraKey, OrderHint> orderly = new LinkedHashMap<>();

  void noteOrderly(Frame frame, long stepUs, long earliestUs) {
    forget(frame);
    orderly.put(key(frame), new OrderHint(stepUs, earliestUs, frame.timestampUs()));
    if (orderly.size() > MAX_CAMERAS) {
      orderly.remove(orderly.keySet().iterator().next());
    }
  }

  void forget(Frame frame) {
    orderly.remove(key(frame));
  }

  /**
   * The camera's usual step, if it is orderly and the frame's clock goes on from its last take or
   * starts again as that did; otherwise 0.
   */
  long stepUs(Frame frame, long jumpUs) {
    OrderHint hint = orderly.get(key(frame));
    long us = frame.timestampUs();
    boolean expected =
        hint != null && (Math.abs(us - hint.latestUs) <= jumpUs || us == hint.earliestUs);
    return hint != null && expected ? hint.stepUs : 0;
  }

  private static CameraKey key(Frame frame) {
    return new CameraKey(frame.performer(), frame.camera());
  }
}
