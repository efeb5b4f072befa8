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
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.bonestream.gateway.GatewaySettings;
import org.bonestream.gateway.HttpError;
import org.bonestream.gateway.topics.FrameProducer;
import org.bonestream.gateway.topics.Lease;
import org.bonestream.gateway.topics.TopicFollower;
import org.bonestream.gateway.vmc.VmcSender;
import org.jspecify.annotations.Nullable;

/** The WebSocket: frames in, poses out. Poses are fetched only while someone takes them. */
public final class LiveSockets implements AutoCloseable {
  private static final int MAX_VIEWERS = 1024;
  private static final Duration PATIENCE = Duration.ofSeconds(3);

  private final Map<String, SocketClient> viewers = new ConcurrentHashMap<>();
  private final Lease expected = new Lease();
  private final GatewaySettings settings;
  private final FrameProducer intake;
  private final @Nullable VmcSender vmc;
  private final TopicFollower poses;

  public LiveSockets(
      GatewaySettings settings,
      Map<String, String> kafka,
      String topic,
      FrameProducer intake,
      @Nullable VmcSender vmc) {
    this.settings = settings;
    this.intake = intake;
    this.vmc = vmc;
    // With exactly-once delivery, committed poses would come in one burst at each checkpoint.
    Map<String, String> atOnce = new HashMap<>(kafka);
    atOnce.put("isolation.level", "read_uncommitted");
    poses =
        new TopicFollower(
            atOnce,
            topic,
            0,
            () -> vmc != null || !viewers.isEmpty() || expected.isHeld(),
            (pose, old) -> spread(pose));
  }

  /** Runs before the handshake, so that a client misses no pose of a frame that it sends next. */
  void prepare() throws InterruptedException {
    if (viewers.size() >= MAX_VIEWERS) {
      throw new HttpError(HttpStatus.TOO_MANY_REQUESTS, "over " + MAX_VIEWERS + " WebSockets");
    }
    expected.renew();
    poses.awaitCaughtUp(PATIENCE);
  }

  public void awaitVmc() throws InterruptedException {
    if (vmc != null) {
      poses.awaitCaughtUp(PATIENCE);
    }
  }

  void configure(WsConfig socket) {
    socket.onConnect(
        client -> {
          Set<String> performers = Set.copyOf(client.queryParams("performer"));
          viewers.put(
              client.sessionId(),
              new SocketClient(client.session, performers, settings.requestsPerSecond()));
          client.enableAutomaticPings();
        });
    socket.onMessage(client -> receive(client, client.message().getBytes(StandardCharsets.UTF_8)));
    socket.onBinaryMessage(
        client -> {
          byte[] body = new byte[client.data().remaining()];
          client.data().get(body);
          receive(client, body);
        });
    socket.onClose(client -> viewers.remove(client.sessionId()));
    socket.onError(client -> viewers.remove(client.sessionId()));
  }

  private void receive(WsContext client, byte[] body) throws InterruptedException {
    SocketClient viewer = viewers.get(client.sessionId());
    if (viewer == null) {
      return;
    }
    viewer.awaitTurn();
    try {
      var unused =
          intake
              .accept(body, "/live")
              .whenComplete(
                  (receipt, failure) -> {
                    if (failure != null) {
                      viewer.reply(Replies.error(failure));
                    } else if (!receipt.rejects().isEmpty()) {
                      viewer.reply(receipt);
                    }
                  });
    } catch (HttpError refusal) {
      viewer.reply(Replies.error(refusal));
    }
  }

  private void spread(ConsumerRecord<byte[], byte[]> record) {
    String performer = record.key() == null ? "" : new String(record.key(), StandardCharsets.UTF_8);
    String pose = new String(record.value(), StandardCharsets.UTF_8);
    viewers.values().forEach(viewer -> viewer.offer(performer, pose));
    if (vmc != null) {
      vmc.offer(performer, record.value(), System.nanoTime());
    }
  }

  @Override
  public void close() {
    poses.close();
  }
}
