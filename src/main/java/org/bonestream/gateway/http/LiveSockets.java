package org.bonestream.gateway.http;

import io.javalin.http.HttpStatus;
import io.javalin.websocket.WsConfig;
import io.javalin.websocket.WsContext;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.bonestream.common.text.Names;
import org.bonestream.gateway.GatewaySettings;
import org.bonestream.gateway.HttpError;
import org.bonestream.gateway.topics.FrameProducer;
import org.bonestream.gateway.topics.Lease;
import org.bonestream.gateway.topics.TopicFollower;
import org.bonestream.gateway.vmc.VmcSender;
import org.jspecify.annotations.Nullable;

/**
 * The WebSocket at {@code /live}, which receives frames and sends poses. The topic of poses is read
 * only while a client is connected or VMC is on.
 */
public final class LiveSockets implements AutoCloseable {
  private static final int MAX_CLIENTS = 1024;
  private static final Duration CATCH_UP_TIMEOUT = Duration.ofSeconds(3);

  private final Map<String, SocketClient> clients = new ConcurrentHashMap<>();

  /** Keeps the topic followed between a client's handshake and its connection. */
  private final Lease handshakeLease = new Lease();

  private final GatewaySettings settings;
  private final FrameProducer producer;
  private final @Nullable VmcSender vmc;
  private final TopicFollower poses;

  public LiveSockets(
      GatewaySettings settings,
      Map<String, String> kafka,
      String topic,
      FrameProducer producer,
      @Nullable VmcSender vmc) {
    this.settings = settings;
    this.producer = producer;
    this.vmc = vmc;
    // With exactly-once delivery, committed poses would come in one burst at each checkpoint.
    Map<String, String> uncommitted = new HashMap<>(kafka);
    uncommitted.put("isolation.level", "read_uncommitted");
    poses =
        new TopicFollower(
            uncommitted,
            topic,
            0,
            () -> vmc != null || !clients.isEmpty() || handshakeLease.isHeld(),
            (pose, inBacklog) -> broadcast(pose));
  }

  /** Runs before the handshake, so that a client misses no pose of a frame that it sends next. */
  void beforeUpgrade() throws InterruptedException {
    if (clients.size() >= MAX_CLIENTS) {
      throw new HttpError(HttpStatus.TOO_MANY_REQUESTS, "over " + MAX_CLIENTS + " WebSockets");
    }
    handshakeLease.renew();
    poses.awaitCaughtUp(CATCH_UP_TIMEOUT);
  }

  /** If VMC is on, waits until the topic of poses is followed, so that no later pose is missed. */
  public void awaitVmc() throws InterruptedException {
    if (vmc != null) {
      poses.awaitCaughtUp(CATCH_UP_TIMEOUT);
    }
  }

  void configure(WsConfig socket) {
    socket.onConnect(
        context -> {
          Set<String> performers =
              context.queryParams("performer").stream()
                  .map(Names::normalized)
                  .collect(Collectors.toSet());
          clients.put(
              context.sessionId(),
              new SocketClient(context.session, performers, settings.requestsPerSecond()));
          context.enableAutomaticPings();
        });
    socket.onMessage(
        context -> receive(context, context.message().getBytes(StandardCharsets.UTF_8)));
    socket.onBinaryMessage(
        context -> {
          byte[] body = new byte[context.data().remaining()];
          context.data().get(body);
          receive(context, body);
        });
    socket.onClose(context -> clients.remove(context.sessionId()));
    socket.onError(context -> clients.remove(context.sessionId()));
  }

  private void receive(WsContext context, byte[] body) throws InterruptedException {
    SocketClient client = clients.get(context.sessionId());
    if (client == null) {
      return;
    }
    client.throttle();
    try {
      var unused =
          producer
              .accept(body, "/live")
              .whenComplete(
                  (receipt, failure) -> {
                    if (failure != null) {
                      client.reply(Replies.error(failure));
                    } else if (!receipt.rejects().isEmpty() || !receipt.warnings().isEmpty()) {
                      client.reply(receipt);
                    }
                  });
    } catch (HttpError error) {
      client.reply(Replies.error(error));
    }
  }

  private void broadcast(ConsumerRecord<byte[], byte[]> record) {
    String performer =
        record.key() == null
            ? ""
            : Names.normalized(new String(record.key(), StandardCharsets.UTF_8));
    String pose = new String(record.value(), StandardCharsets.UTF_8);
    clients.values().forEach(client -> client.offer(performer, pose));
    if (vmc != null) {
      vmc.offer(performer, record.value(), System.nanoTime());
    }
  }

  @Override
  public void close() {
    poses.close();
  }
}
