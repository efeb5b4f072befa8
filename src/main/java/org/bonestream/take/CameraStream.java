package org.bonestream.take;

import java.io.IOException;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.jspecify.annotations.Nullable;

/**
 * The frames that one camera sends to one take: their order, and what tells a restart of its clock.
 */
final class CameraStream implements Stateful {
  private static final int OPENING_FRAMES = 8;

  /** A frame this far behind cannot be explained by reordering on the network. */
  private static final long WELL_BEHIND_US = 1_000_000;

  final ReorderBuffer reorder = new ReorderBuffer();
  String camera;

  /** Null while the camera sends to this take. */
  @Nullable EndReason leaveReason;

  private long latestUs = Long.MIN_VALUE;
  private long lastArrivedUs;
  private final long[] openingUs = new long[OPENING_FRAMES];
  private final long[] openingHashes = new long[OPENING_FRAMES];
  private int opening;

  CameraStream(String camera) {
    this.camera = camera;
  }

  void record(Frame frame) {
    lastArrivedUs = frame.timestampUs();
    latestUs = Math.max(latestUs, lastArrivedUs);
    if (opening < OPENING_FRAMES) {
      long hash = new Digest().add(frame.data()).value();
      // Frames with nobody in them are all alike, and would tell no two takes apart.
      if (opening == 0 || hash != openingHashes[opening - 1]) {
        openingUs[opening] = lastArrivedUs;
        openingHashes[opening++] = hash;
      }
    }
  }

  boolean isNear(long us, long jumpUs) {
    return Math.abs(us - latestUs) <= jumpUs || Math.abs(us - lastArrivedUs) <= jumpUs;
  }

  boolean isWellBehind(long us) {
    return latestUs - us > WELL_BEHIND_US;
  }

  /**
   * Whether the frame has one of the take's first timestamps and other content. A clock that starts
   * again after a short take looks like this, and its frames must not be dropped as duplicates.
   */
  boolean isClockRestart(Frame frame) {
    if (!isWellBehind(frame.timestampUs())) {
      return false;
    }
    for (int i = 0; i < opening; i++) {
      if (openingUs[i] == frame.timestampUs()) {
        return openingHashes[i] != new Digest().add(frame.data()).value();
      }
    }
    return false;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    camera = io.text(camera);
    String reason = io.text(leaveReason == null ? "" : leaveReason.name());
    leaveReason = reason.isEmpty() ? null : EndReason.valueOf(reason);
    latestUs = io.longInteger(latestUs);
    lastArrivedUs = io.longInteger(lastArrivedUs);
    opening = io.integer(opening);
    for (int i = 0; i < opening; i++) {
      openingUs[i] = io.longInteger(openingUs[i]);
      openingHashes[i] = io.longInteger(openingHashes[i]);
    }
    reorder.transfer(io);
  }
}
