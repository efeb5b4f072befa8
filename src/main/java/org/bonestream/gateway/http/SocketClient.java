package org.bonestream.gateway.http;

import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.bonestream.message.Json;
import org.eclipse.jetty.util.IteratingCallback;
import org.eclipse.jetty.websocket.api.Callback;
import org.eclipse.jetty.websocket.api.Session;

/**
 * One WebSocket connection. One message is in flight at a time, and the rest wait in a {@link
 * SendQueue}.
 */
final class SocketClient extends IteratingCallback {
  private final Session session;
  private final Set<String> performers;
  private final TokenBucket rateLimit;
  private final SendQueue sendQueue = new SendQueue();

  /** With no {@code performers}, it gets everyone's poses. */
  SocketClient(Session session, Set<String> performers, int messagesPerSecond) {
    this.session = session;
    this.performers = performers;
    rateLimit = new TokenBucket(messagesPerSecond, System.nanoTime());
  }

  void offer(String performer, String pose) {
    if (performers.isEmpty() || performers.contains(performer)) {
      sendQueue.addPose(pose, System.nanoTime());
      iterate();
    }
  }

  void reply(Object reply) {
    sendQueue.addReply(new String(Json.write(reply), StandardCharsets.UTF_8));
    iterate();
  }

  /**
   * Blocks while the client is over its rate. TCP backpressure then slows it, and no frame is lost.
   */
  void throttle() throws InterruptedException {
    long nanos;
    while ((nanos = rateLimit.tryAcquire(System.nanoTime())) > 0) {
      TimeUnit.NANOSECONDS.sleep(nanos);
    }
  }

  @Override
  protected Action process() {
    String message = sendQueue.next();
    if (message == null) {
      return Action.IDLE;
    }
    session.sendText(message, Callback.from(this::succeeded, this::failed));
    return Action.SCHEDULED;
  }

  @Override
  protected void onCompleteFailure(Throwable cause) {
    session.disconnect();
  }
}
