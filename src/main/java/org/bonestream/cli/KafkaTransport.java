package org.bonestream.cli;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.OutOfOrderSequenceException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.bonestream.acquisition.FrameTransport;
import org.bonestream.capture.Frame;
import org.bonestream.cli.serve.KafkaPreflight;
import org.bonestream.cli.serve.TopicSetup;
import org.bonestream.common.BadInputException;
import org.bonestream.message.FrameWriter;
import org.bonestream.settings.KafkaSettings;

/** Sends captured frames to the {@code landmarks} topic. */
final class KafkaTransport implements FrameTransport {
  private final KafkaSettings kafka;
  private volatile Producer<byte[], byte[]> producer;

  /** Creates the topic if it is missing, and fails if the broker or the settings do not work. */
  KafkaTransport(KafkaSettings kafka) throws InterruptedException {
    this.kafka = kafka;
    try (TopicSetup topics = new TopicSetup(kafka)) {
      topics.createLandmarks();
    }
    KafkaPreflight.checkProducer(kafka, kafka.topics().landmarks());
    producer = newProducer();
  }

  private Producer<byte[], byte[]> newProducer() {
    return new KafkaProducer<>(
        new HashMap<>(kafka.producerProperties()),
        new ByteArraySerializer(),
        new ByteArraySerializer());
  }

  @Override
  public String destination() {
    return "Kafka at " + kafka.address();
  }

  /** The producer itself retries for minutes, so this waits through a short outage. */
  @Override
  public List<String> send(List<Frame> frames) throws IOException, InterruptedException {
    try {
      List<Future<RecordMetadata>> sent = new ArrayList<>();
      for (Frame frame : frames) {
        byte[] key = frame.performer().getBytes(StandardCharsets.UTF_8);
        Future<RecordMetadata> record =
            producer.send(
                new ProducerRecord<>(kafka.topics().landmarks(), key, FrameWriter.write(frame)));
        sent.add(record);
        // Without the topic's metadata, each further frame would fail only after a wait of its own.
        if (record.isDone()) {
          record.get();
        }
      }
      for (Future<RecordMetadata> record : sent) {
        record.get();
      }
      return List.of();
    } catch (ExecutionException e) {
      if (!(e.getCause() instanceof RetriableException
          || e.getCause() instanceof OutOfOrderSequenceException)) {
        throw new BadInputException(destination() + " refuses the frames: " + e.getCause(), e);
      }
      restartProducer();
      throw new IOException(e);
    }
  }

  /**
   * A broker that comes back with an empty log does not know the old producer's sequence numbers.
   */
  private void restartProducer() throws IOException {
    Producer<byte[], byte[]> old = producer;
    try {
      producer = newProducer();
    } catch (KafkaException e) {
      // The broker's name may not resolve while the network is down.
      throw new IOException(e);
    }
    old.close(Duration.ZERO);
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
  }
}
