package org.bonestream.system;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.bonestream.capture.Frame;
import org.bonestream.message.FrameWriter;
import org.bonestream.testing.Waiting;

/** A user's producer and {@code read_committed} consumer. */
public record KafkaClients(String bootstrap) {
  public static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  /** Returns once the broker has them all. */
  void send(List<Frame> frames) throws Exception {
    try (var producer =
        new KafkaProducer<>(
            Map.of("bootstrap.servers", bootstrap, "max.in.flight.requests.per.connection", 1),
            new ByteArraySerializer(),
            new ByteArraySerializer())) {
      List<Future<?>> sent = new ArrayList<>();
      for (Frame frame : frames) {
        byte[] key = frame.performer().getBytes(StandardCharsets.UTF_8);
        sent.add(producer.send(new ProducerRecord<>("landmarks", key, FrameWriter.write(frame))));
      }
      for (Future<?> each : sent) {
        each.get();
      }
    }
  }

  /** All of a topic, once it has at least {@code count} different messages. */
  public List<String> read(String topic, int count) throws Exception {
    Map<String, Object> properties =
        Map.of(
            "bootstrap.servers",
            bootstrap,
            "isolation.level",
            "read_committed",
            "fetch.max.wait.ms",
            50);
    try (var consumer =
        new KafkaConsumer<>(properties, new StringDeserializer(), new StringDeserializer())) {
      Waiting.until(topic + " exists", () -> !consumer.partitionsFor(topic).isEmpty());
      List<TopicPartition> partitions =
          consumer.partitionsFor(topic).stream()
              .map(each -> new TopicPartition(topic, each.partition()))
              .toList();
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      List<String> messages = new ArrayList<>();
      Waiting.until(
          topic + " has " + count + " messages",
          () -> {
            consumer.poll(Duration.ofMillis(100)).forEach(record -> messages.add(record.value()));
            return messages.stream().distinct().count() >= count
                && consumer.endOffsets(partitions).entrySet().stream()
                    .allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
          });
      return messages;
    }
  }
}
