package org.bonestream.cli.serve;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;
import org.bonestream.common.BadInputException;
import org.bonestream.common.FolderAlias;

/** A real single-node KRaft broker in this JVM, on loopback. */
public final class EmbeddedBroker implements AutoCloseable {
  private static final String HOST = "127.0.0.1";
  private static final int NODE = 1;

  private final KafkaRaftServer server;
  private final String bootstrap;

  private EmbeddedBroker(KafkaRaftServer server, String bootstrap) {
    this.server = server;
    this.bootstrap = bootstrap;
  }

  /** Starts on the topics that {@code folder} already holds, if any. Port 0 takes a free one. */
  public static EmbeddedBroker start(Path folder, int port) throws IOException {
    String bootstrap;
    String controller;
    // Both are held at once, so that the system cannot hand out one port twice.
    try (ServerSocket clients = bind(port);
        ServerSocket quorum = bind(0)) {
      bootstrap = HOST + ":" + clients.getLocalPort();
      controller = HOST + ":" + quorum.getLocalPort();
    }
    String logs = FolderAlias.withoutSeparators(Files.createDirectories(folder)).toString();
    if (!Files.exists(folder.resolve("meta.properties"))) {
      format(logs);
    }
    KafkaConfig config = KafkaConfig.fromProps(properties(logs, bootstrap, controller), false);
    KafkaRaftServer server = new KafkaRaftServer(config, Time.SYSTEM);
    server.startup();
    return new EmbeddedBroker(server, bootstrap);
  }

  /** What is wrong with the broker on a system, which is named as by {@code os.name}. */
  static Optional<String> warningFor(String system) {
    return system.startsWith("Windows")
        ? Optional.of(
            "the embedded broker is not supported on Windows, where Kafka stops as soon as it deletes old"
                + " records; run under WSL 2, or give your own broker with --bootstrap")
        : Optional.empty();
  }

  public String bootstrap() {
    return bootstrap;
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }

  private static ServerSocket bind(int port) {
    try {
      return new ServerSocket(port, 1, InetAddress.getLoopbackAddress());
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInputException(
          "the broker cannot listen on port %d (%s); give another with --kafka-port"
              .formatted(port, e.getMessage()),
          e);
    }
  }

  private static void format(String logs) throws IOException {
    try {
      new Formatter()
          .setPrintStream(
              new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
          .setNodeId(NODE)
          .setClusterId(Uuid.randomUuid().toString())
          .setDirectories(List.of(logs))
          .setMetadataLogDirectory(logs)
          .setControllerListenerName("CONTROLLER")
          .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
          .run();
    } catch (Exception e) {
      throw new IOException("cannot prepare " + logs + " for the broker: " + e.getMessage(), e);
    }
  }

  private static Properties properties(String logs, String bootstrap, String controller) {
    Properties broker = new Properties();
    broker.setProperty("process.roles", "broker,controller");
    broker.setProperty("node.id", Integer.toString(NODE));
    broker.setProperty("controller.quorum.voters", NODE + "@" + controller);
    broker.setProperty("controller.listener.names", "CONTROLLER");
    broker.setProperty("listeners", "PLAINTEXT://" + bootstrap + ",CONTROLLER://" + controller);
    broker.setProperty("advertised.listeners", "PLAINTEXT://" + bootstrap);
    broker.setProperty(
        "listener.security.protocol.map", "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT");
    broker.setProperty("log.dirs", logs);
    for (String single :
        List.of(
            "offsets.topic.replication.factor",
            "offsets.topic.num.partitions",
            "transaction.state.log.replication.factor",
            "transaction.state.log.min.isr",
            "transaction.state.log.num.partitions",
            "share.coordinator.state.topic.replication.factor",
            "share.coordinator.state.topic.min.isr")) {
      broker.setProperty(single, "1");
    }
    broker.setProperty("auto.create.topics.enable", "false");
    broker.setProperty("group.initial.rebalance.delay.ms", "0");
    // After a kill, the restarted broker waits this long for its former self to time out.
    broker.setProperty("broker.session.timeout.ms", "4000");
    broker.setProperty("broker.heartbeat.interval.ms", "500");
    // By default a limit is checked every five minutes, and space is freed a minute later. The
    // first
    // check still comes 30 s after the start, which leaves time to set a longer retention.
    broker.setProperty("log.retention.check.interval.ms", "5000");
    broker.setProperty("log.segment.delete.delay.ms", "5000");
    // The default takes 128 MiB of heap.
    broker.setProperty("log.cleaner.dedupe.buffer.size", Integer.toString(2 << 20));
    broker.setProperty("num.network.threads", "2");
    broker.setProperty("num.io.threads", "2");
    return broker;
  }
}
