package org.bonestream.gateway;

import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.config.JavalinConfig;
import io.javalin.util.JavalinException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.bonestream.common.BadInputException;
import org.bonestream.gateway.http.AccessControl;
import org.bonestream.gateway.http.DetectorFiles;
import org.bonestream.gateway.http.LiveSockets;
import org.bonestream.gateway.http.MetricsRoute;
import org.bonestream.gateway.http.Replies;
import org.bonestream.gateway.http.RequestBodies;
import org.bonestream.gateway.http.Routes;
import org.bonestream.gateway.http.Uploads;
import org.bonestream.gateway.topics.ArchiveFiles;
import org.bonestream.gateway.topics.CameraMonitor;
import org.bonestream.gateway.topics.FrameProducer;
import org.bonestream.gateway.topics.HealthCheck;
import org.bonestream.gateway.topics.RecentRejects;
import org.bonestream.gateway.topics.TakeIndex;
import org.bonestream.gateway.vmc.VmcSender;
import org.bonestream.message.Topics;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.ServerConnector;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running server. It is only a Kafka client, and starts whether or not the broker is up. */
public final class Gateway implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);
  private static final int MAX_SOCKET_MESSAGE_BYTES = 8 << 20;
  private static final Duration SOCKET_IDLE_TIMEOUT = Duration.ofSeconds(60);

  /**
   * The size of the TCP send buffer. By default the system would queue minutes of poses for a slow
   * client.
   */
  private static final int SEND_BUFFER_BYTES = 128 << 10;

  private final Deque<AutoCloseable> resources = new ArrayDeque<>();
  private final MetricsRoute metrics = new MetricsRoute();
  private String url = "";

  private Gateway() {}

  /**
   * Throws {@link BadInputException} if the host is unknown, or is not loopback and has no token.
   */
  public static void check(GatewaySettings settings) {
    var unused = new AccessControl(settings, System.getenv());
  }

  /**
   * Starts to serve, or throws {@link BadInputException} with the reason.
   *
   * @param kafka properties of every Kafka client, with {@code bootstrap.servers}
   * @param archive where the files of take records are
   * @param jumpUs the longest step of a clock that the job allows within a take
   * @param job the name of the job whose health it reports; null if the user gave none
   */
  public static Gateway start(
      GatewaySettings settings,
      Map<String, String> kafka,
      Topics topics,
      ArchiveFiles archive,
      VideoInput video,
      long jumpUs,
      @Nullable String job) {
    Gateway gateway = new Gateway();
    try {
      gateway.open(settings, kafka, topics, archive, video, jumpUs, job);
      return gateway;
    } catch (RuntimeException e) {
      gateway.close();
      throw withUserMessage(e, settings);
    }
  }

  /** Returns the base URL, such as {@code http://127.0.0.1:8080}. It never holds the token. */
  public String url() {
    return url;
  }

  /** From now on, {@code /metrics} answers with this text in Prometheus's format. */
  public void serveMetrics(Supplier<String> text) {
    metrics.serve(text);
  }

  /** Stops serving, and then flushes pending frames to Kafka. */
  @Override
  public synchronized void close() {
    while (!resources.isEmpty()) {
      try {
        resources.pop().close();
      } catch (Exception e) {
        LOG.warn("a part of the gateway did not close", e);
      }
    }
  }

  private void open(
      GatewaySettings settings,
      Map<String, String> kafka,
      Topics topics,
      ArchiveFiles archive,
      VideoInput video,
      long jumpUs,
      @Nullable String job) {
    AccessControl access = new AccessControl(settings, System.getenv());
    VmcSender vmc = settings.vmc().isEmpty() ? null : closeOnExit(new VmcSender(settings));
    FrameProducer producer = closeOnExit(new FrameProducer(kafka, topics, jumpUs));
    CameraMonitor cameras = closeOnExit(new CameraMonitor(kafka, topics.landmarks()));
    Uploads uploads = new Uploads(video, producer, cameras);
    Routes routes =
        new Routes(
            access,
            new RequestBodies(settings),
            uploads,
            new DetectorFiles(video),
            producer,
            closeOnExit(new LiveSockets(settings, kafka, topics.poses(), producer, vmc)),
            closeOnExit(new HealthCheck(kafka, topics, job)),
            closeOnExit(new TakeIndex(kafka, topics.takes(), archive)),
            cameras,
            closeOnExit(new RecentRejects(kafka, topics.rejects())));
    Javalin server =
        Javalin.create(
            config -> {
              configure(config, settings, access.address());
              routes.addTo(config.routes);
              metrics.addTo(config.routes);
            });
    resources.push(server::stop);
    // They close before the server, so that a client who waits for a video hears why it ends.
    resources.push(uploads);
    server.start();
    url = "http://" + urlHost(access.address(), settings.host()) + ":" + server.port();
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
    config.jetty.modifyWebSocketServletFactory(
        sockets -> {
          int maxBytes = Math.min(settings.maxBodyBytes(), MAX_SOCKET_MESSAGE_BYTES);
          sockets.setMaxTextMessageSize(maxBytes);
          sockets.setMaxBinaryMessageSize(maxBytes);
          sockets.setIdleTimeout(SOCKET_IDLE_TIMEOUT);
        });
  }

  private <T extends AutoCloseable> T closeOnExit(T resource) {
    resources.push(resource);
    return resource;
  }

  private static String urlHost(InetAddress address, String host) {
    if (address.isAnyLocalAddress()) {
      return "127.0.0.1";
    }
    return address instanceof Inet6Address && host.matches("[^\\[]*:.*") ? "[" + host + "]" : host;
  }

  private static RuntimeException withUserMessage(
      RuntimeException failure, GatewaySettings settings) {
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
