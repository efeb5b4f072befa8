package org.bonestream.gateway.http;

import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.bonestream.message.Json;
import org.eclipse.jetty.util.IteratingCallback;
import org.eclipse.jetty.websocket.api.Callback;
import org.eclipse.jetty.websocket.api.Session;

/**
 * One WebSocket. One message is on its way at a time, and the rest wait in an {@link SendQueue}.
 */
final class SocketClient extends IteratingCallback {
  private final Session session;
  private final Set<String> performers;
  private final TokenBucket allowance;
  private final SendQueue outbox = new SendQueue();

  /** With no {@code performers}, it gets everyone's poses. */
  SocketClient(Session session, Set<String> performers, int messagesPerSecond) {
    this.session = session;
    this.performers = performers;
    allowance = new TokenBucket(messagesPerSecond, System.nanoTime());
  }

  void offer(String performer, String pose) {
    if (performers.isEmpty() || performers.contains(performer)) {
      outbox.addPose(pose, System.nanoTime());
      iterate();
    }
  }

  void reply(Object reply) {
    outbox.addReply(new String(Json.write(reply), StandardCharsets.UTF_8));
    iterate();
  }

  /** Holds a sender back that is over its rate. TCP then slows it down, and no frame is lost. */
  void awaitTurn() throws InterruptedException {
    long nanos;
    while ((nanos = allowance.take(System.nanoTime())) > 0) {
      TimeUnit.NANOSECONDS.sleep(nanos);
    }
  }

  @Override
  protected Action process() {
    String message = outbox.next();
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
