package org.bonestream.gateway.http;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The outgoing messages of one WebSocket client. It never blocks: when the client falls behind, the
 * oldest poses are dropped.
 */
public final class SendQueue {
  public static final int MAX_POSES = 4096;
  static final long MAX_AGE_NANOS = TimeUnit.SECONDS.toNanos(1);

  private static final int MAX_REPLIES = 64;

  private final Deque<QueuedMessage> poses = new ArrayDeque<>();
  private final Deque<String> replies = new ArrayDeque<>();

  private record QueuedMessage(String pose, long queuedAtNanos) {}

  synchronized void addPose(String pose, long nowNanos) {
    while (!poses.isEmpty()
        && (poses.size() >= MAX_POSES
            || nowNanos - poses.getFirst().queuedAtNanos > MAX_AGE_NANOS)) {
      poses.removeFirst();
    }
    poses.addLast(new QueuedMessage(pose, nowNanos));
  }

  /** A reply goes before any pose. */
  synchronized void addReply(String reply) {
    if (replies.size() < MAX_REPLIES) {
      replies.addLast(reply);
    }
  }

  synchronized @Nullable String next() {
    if (!replies.isEmpty()) {
      return replies.removeFirst();
    }
    return poses.isEmpty() ? null : poses.removeFirst().pose;
  }
}
