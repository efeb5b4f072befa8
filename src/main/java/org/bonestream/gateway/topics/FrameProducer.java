package org.bonestream.gateway.topics;

import io.javalin.http.HttpStatus;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.bonestream.gateway.HttpError;
import org.bonestream.message.FrameParser;
import org.bonestream.message.Reject;
import org.bonestream.message.Topics;
import org.jspecify.annotations.Nullable;

/** Writes clients' frames to Kafka, and their bad ones to the topic of rejects. */
public final class FrameProducer implements AutoCloseable {
  /** Keeps a reject under Kafka's default message limit of about 1 MB. */
  private static final int MAX_REJECT_BYTES = 900_000;

  private final KafkaProducer<byte[], byte[]> producer;
  private final Topics topics;

  /** The JSON response to a body of frames. */
  public record FrameReceipt(int accepted, List<RejectedMessage> rejects) {}

  record RejectedMessage(int line, String cause) {}

  public FrameProducer(Map<String, String> kafka, Topics topics) {
    Map<String, Object> properties = new HashMap<>();
    properties.put("client.id", "bonestream-gateway");
    properties.put("batch.size", 256 << 10);
    properties.put("linger.ms", 1);
    properties.put("max.request.size", 2 * FrameParser.MAX_BYTES);
    // A client hears of a dead broker in seconds, not after Kafka's two minutes.
    properties.put("max.block.ms", 5_000);
    properties.put("request.timeout.ms", 10_000);
    properties.put("delivery.timeout.ms", 15_000);
    // The buffer is small, so that on a slow link a large body blocks before it is queued and does
    // not time out in the queue.
    properties.put("buffer.memory", 8 << 20);
    properties.putAll(kafka);
    properties.put("acks", "all");
    producer =
        new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
    this.topics = topics;
  }

  /** Completes once Kafka has the body's frames, or fails with a {@link HttpError}. */
  public CompletableFuture<FrameReceipt> accept(byte[] body, String source) {
    BodySplitter messages = new BodySplitter(body);
    PendingSends sends = new PendingSends();
    List<RejectedMessage> rejects = new ArrayList<>();
    for (BodySplitter.ValidMessage message : messages.valid) {
      sends.frame(message.performer(), message.bytes());
    }
    for (BodySplitter.InvalidMessage message : messages.invalid) {
      rejects.add(new RejectedMessage(message.line(), message.cause()));
      sends.reject(Reject.of(source + ":" + message.line(), message.cause(), message.bytes()));
    }
    return sends.finish().thenApply(accepted -> new FrameReceipt(accepted, rejects));
  }

  public PendingSends newSends() {
    return new PendingSends();
  }

  @Override
  public void close() {
    producer.close(Duration.ofSeconds(5));
  }

  /** A group of records that one thread sends, and whose acknowledgements are awaited together. */
  public final class PendingSends {
    private final CompletableFuture<Integer> done = new CompletableFuture<>();

    /** The unacknowledged records, plus one until {@link #finish} is called. */
    private final AtomicInteger outstanding = new AtomicInteger(1);

    private final AtomicInteger frames = new AtomicInteger();
    private volatile @Nullable Exception failure;

    public void frame(String performer, byte[] message) {
      byte[] key = performer.getBytes(StandardCharsets.UTF_8);
      send(new ProducerRecord<>(topics.landmarks(), key, message), 1);
    }

    public void reject(Reject reject) {
      send(new ProducerRecord<>(topics.rejects(), reject.toJson(MAX_REJECT_BYTES)), 0);
    }

    /** Completes with the number of frames, once Kafka has acknowledged every record. */
    public CompletableFuture<Integer> finish() {
      countDown();
      return done;
    }

    private void send(ProducerRecord<byte[], byte[]> record, int frameCount) {
      if (failure != null) {
        return; // Each further one would wait for the broker again.
      }
      outstanding.incrementAndGet();
      try {
        var unused = producer.send(record, (stored, error) -> onAcknowledged(error, frameCount));
      } catch (KafkaException | IllegalStateException e) {
        onAcknowledged(e, frameCount);
      }
    }

    private void onAcknowledged(@Nullable Exception error, int frameCount) {
      if (error == null) {
        frames.addAndGet(frameCount);
      } else {
        failure = error;
      }
      countDown();
    }

    private void countDown() {
      if (outstanding.decrementAndGet() > 0) {
        return;
      }
      Exception error = failure;
      if (error == null) {
        done.complete(frames.get());
        return;
      }
      String cause =
          error instanceof TimeoutException
              ? "the broker does not answer, or lacks the topic (" + error.getMessage() + ")"
              : error.getMessage();
      done.completeExceptionally(
          new HttpError(
              error instanceof RecordTooLargeException
                  ? HttpStatus.CONTENT_TOO_LARGE
                  : HttpStatus.SERVICE_UNAVAILABLE,
              "Kafka took only %d of the frames: %s".formatted(frames.get(), cause)));
    }
  }
}
