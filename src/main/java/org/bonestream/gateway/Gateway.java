package org.bonestream.gateway;

import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.config.JavalinConfig;
import io.javalin.util.JavalinException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import org.apache.kafka.common.KafkaException;
import org.bonestream.common.BadInputException;
import org.bonestream.gateway.http.AccessControl;
import org.bonestream.gateway.http.LiveSockets;
import org.bonestream.gateway.http.Replies;
import org.bonestream.gateway.http.RequestBodies;
import org.bonestream.gateway.http.Routes;
import org.bonestream.gateway.http.UploadFolder;
import org.bonestream.gateway.topics.CameraMonitor;
import org.bonestream.gateway.topics.FrameProducer;
import org.bonestream.gateway.topics.Health;
import org.bonestream.gateway.topics.RecentRejects;
import org.bonestream.gateway.topics.TakeIndex;
import org.bonestream.gateway.vmc.VmcSender;
import org.bonestream.message.Topics;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.ServerConnector;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running server. It is only a Kafka client, and starts whether or not the broker is up. */
public final class Gateway implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);
  private static final int MAX_SOCKET_MESSAGE_BYTES = 8 << 20;
  private static final Duration SOCKET_IDLE = Duration.ofSeconds(60);

  /** Left alone, the system would queue minutes of poses for a slow viewer. */
  private static final int SEND_BUFFER_BYTES = 128 << 10;

  private final Deque<AutoCloseable> parts = new ArrayDeque<>();
  private String url = "";

  private Gateway() {}

  /** Throws {@link BadInputException} if the address is unknown, or open but without a token. */
  public static void check(GatewaySettings settings) {
    var unused = new AccessControl(settings, System.getenv());
  }

  /**
   * Starts to serve, or throws {@link BadInputException} with the reason.
   *
   * @param kafka properties of every Kafka client, with {@code bootstrap.servers}
   * @param archive the folder that the files of take records are relative to
   */
  public static Gateway start(
      GatewaySettings settings, Map<String, String> kafka, Topics topics, Path archive) {
    Gateway gateway = new Gateway();
    try {
      gateway.open(settings, kafka, topics, archive);
      return gateway;
    } catch (RuntimeException e) {
      gateway.close();
      throw explained(e, settings);
    }
  }

  /** Such as {@code http://127.0.0.1:8080}; never with the token. */
  public String url() {
    return url;
  }

  /** Stops serving, then hands Kafka the frames that are still on their way. */
  @Override
  public synchronized void close() {
    while (!parts.isEmpty()) {
      try {
        parts.pop().close();
      } catch (Exception e) {
        LOG.warn("a part of the gateway did not close", e);
      }
    }
  }

  private void open(
      GatewaySettings settings, Map<String, String> kafka, Topics topics, Path archive) {
    AccessControl guard = new AccessControl(settings, System.getenv());
    VmcSender vmc = settings.vmc().isEmpty() ? null : own(new VmcSender(settings));
    FrameProducer intake = own(new FrameProducer(kafka, topics));
    Routes routes =
        new Routes(
            guard,
            new RequestBodies(settings.maxBodyBytes()),
            intake,
            own(new LiveSockets(settings, kafka, topics.poses(), intake, vmc)),
            own(new Health(kafka, topics.status())),
            own(new TakeIndex(kafka, topics.takes(), archive)),
            own(new CameraMonitor(kafka, topics.landmarks())),
            own(new RecentRejects(kafka, topics.rejects())));
    Javalin server =
        Javalin.create(
            config -> {
              configure(config, settings, guard.address());
              routes.addTo(config.routes);
            });
    parts.push(server::stop);
    server.start();
    url = "http://" + urlHost(guard.address(), settings.host()) + ":" + server.port();
    try {
      routes.live().awaitVmc();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static void configure(
      JavalinConfig config, GatewaySettings settings, InetAddress address) {
    config.startup.showJavalinBanner = false;
    config.startup.showOldJavalinVersionWarning = false;
    config.startup.startupWatcherEnabled = false;
    config.http.prefer405over404 = true;
    config.http.compressionStrategy = CompressionStrategy.NONE;
    config.jetty.addConnector(
        (server, http) -> {
          ServerConnector connector = new ServerConnector(server, new HttpConnectionFactory(http));
          connector.setHost(address.getHostAddress());
          connector.setPort(settings.port());
          connector.setAcceptedSendBufferSize(SEND_BUFFER_BYTES);
          return connector;
        });
    config.jetty.modifyServletContextHandler(
        servlets -> servlets.setMaxFormKeys(UploadFolder.MAX_FILES));
    config.jetty.modifyWebSocketServletFactory(
        sockets -> {
          int most = Math.min(settings.maxBodyBytes(), MAX_SOCKET_MESSAGE_BYTES);
          sockets.setMaxTextMessageSize(most);
          sockets.setMaxBinaryMessageSize(most);
          sockets.setIdleTimeout(SOCKET_IDLE);
        });
  }

  private <T extends AutoCloseable> T own(T part) {
    parts.push(part);
    return part;
  }

  private static String urlHost(InetAddress address, String host) {
    if (address.isAnyLocalAddress()) {
      return "127.0.0.1";
    }
    return address instanceof Inet6Address && host.matches("[^\\[]*:.*") ? "[" + host + "]" : host;
  }

  private static RuntimeException explained(RuntimeException failure, GatewaySettings settings) {
    String cause = Replies.rootMessage(failure);
    if (failure instanceof JavalinException) {
      return new BadInputException(
          "the gateway cannot listen on %s:%d (%s); give another port with --http-port"
              .formatted(settings.host(), settings.port(), cause),
          failure);
    }
    return failure instanceof KafkaException
        ? new BadInputException("the gateway cannot use Kafka: " + cause, failure)
        : failure;
  }
}
