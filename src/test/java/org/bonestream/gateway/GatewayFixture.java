package org.bonestream.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.bonestream.cli.serve.EmbeddedBroker;
import org.bonestream.detect.DetectorSize;
import org.bonestream.gateway.topics.LocalArchiveFiles;
import org.bonestream.input.Recording;
import org.bonestream.message.Topics;
import org.bonestream.settings.Settings;
import org.bonestream.testing.Waiting;

/** A real broker with the product's topics and no job: the test writes what the job would. */
final class GatewayFixture implements AutoCloseable {
  static final Topics TOPICS = Topics.DEFAULTS;
  static final long JUMP_US = Settings.DEFAULTS.takes().jumpUs();

  final Path archive;

  private final EmbeddedBroker broker;
  private final Map<String, String> kafka;
  private final KafkaProducer<byte[], byte[]> producer;

  GatewayFixture(Path folder) throws Exception {
    archive = Files.createDirectories(folder.resolve("archive"));
    broker = EmbeddedBroker.start(folder.resolve("kafka"), 0);
    kafka = Map.of("bootstrap.servers", broker.bootstrap());
    try (Admin admin = Admin.create(new HashMap<>(kafka))) {
      Stream<String> names =
          Stream.of(
              TOPICS.landmarks(),
              TOPICS.poses(),
              TOPICS.takes(),
              TOPICS.rejects(),
              TOPICS.status());
      admin.createTopics(names.map(name -> new NewTopic(name, 1, (short) 1)).toList()).all().get();
    }
    producer =
        new KafkaProducer<>(
            new HashMap<>(kafka), new ByteArraySerializer(), new ByteArraySerializer());
  }

  static GatewaySettings settings(String token, int requestsPerSecond, String vmc) {
    List<String> origins = List.of("http://localhost:5173");
    return new GatewaySettings(
        "127.0.0.1", 0, token, 1, 4, requestsPerSecond, List.of("stage.example"), origins, vmc, "");
  }

  static GatewaySettings settingsOnPort(int port) {
    return new GatewaySettings("127.0.0.1", port, "", 1, 0, 1, List.of(), List.of(), "", "");
  }

  /** With a body limit of 1 MiB, and 4 MiB more for videos. */
  Gateway gateway() {
    return gateway(settings("", 100_000, ""));
  }

  Gateway gateway(GatewaySettings settings) {
    return gateway(settings, video(""));
  }

  Gateway gateway(GatewaySettings settings, VideoInput video) {
    return Gateway.start(
        settings, kafka, TOPICS, new LocalArchiveFiles(archive), video, JUMP_US, null);
  }

  /** With the fastest detector, and no matching of people across cameras. */
  static VideoInput video(String models) {
    return new VideoInput(DetectorSize.LITE, models, Recording::read);
  }

  String bootstrap() {
    return broker.bootstrap();
  }

  /** Returns once the broker has them all. */
  void write(String topic, String key, List<byte[]> values) {
    for (byte[] value : values) {
      var unused = producer.send(new ProducerRecord<>(topic, key.getBytes(UTF_8), value));
    }
    producer.flush();
  }

  /** What the topic holds at this moment. */
  List<ConsumerRecord<String, String>> read(String topic) {
    return read(bootstrap(), topic);
  }

  static List<ConsumerRecord<String, String>> read(String bootstrap, String topic) {
    List<ConsumerRecord<String, String>> records = new ArrayList<>();
    Map<String, Object> properties =
        Map.of("bootstrap.servers", bootstrap, "fetch.max.wait.ms", 10);
    try (var consumer =
        new KafkaConsumer<>(properties, new StringDeserializer(), new StringDeserializer())) {
      List<TopicPartition> partition = List.of(new TopicPartition(topic, 0));
      consumer.assign(partition);
      consumer.seekToBeginning(partition);
      long end = consumer.endOffsets(partition).get(partition.get(0));
      while (consumer.position(partition.get(0)) < end) {
        consumer.poll(Duration.ofMillis(100)).forEach(records::add);
      }
    }
    return records;
  }

  List<String> framesOf(String performer) {
    return read(TOPICS.landmarks()).stream()
        .filter(record -> record.key().equals(performer))
        .map(ConsumerRecord::value)
        .toList();
  }

  static <T> T await(Callable<T> probe, Predicate<T> ready) throws Exception {
    AtomicReference<T> latest = new AtomicReference<>();
    Waiting.until(
        "the gateway or the topic shows it",
        () -> {
          latest.set(probe.call());
          return ready.test(latest.get());
        });
    return latest.get();
  }

  @Override
  public void close() throws IOException {
    producer.close();
    broker.close();
  }
}
