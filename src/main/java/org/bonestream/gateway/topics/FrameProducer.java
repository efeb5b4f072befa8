package org.bonestream.gateway.topics;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.javalin.http.HttpStatus;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.bonestream.capture.TimestampCheck;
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
  private final Map<String, Object> properties = new HashMap<>();
  private final Topics topics;
  private final long jumpUs;

  /** It is shared by all clients, since a camera may send each frame in a request of its own. */
  private final TimestampCheck<BodySplitter.ValidMessage> timestamps;

  /** The JSON response to a body of frames. */
  public record FrameReceipt(
      int accepted,
      List<RejectedMessage> rejects,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> warnings) {}

  record RejectedMessage(int line, String cause) {}

  /** {@code jumpUs} is the longest step of a clock that the job allows within a take. */
  public FrameProducer(Map<String, String> kafka, Topics topics, long jumpUs) {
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
    this.jumpUs = jumpUs;
    timestamps = new TimestampCheck<>(jumpUs);
  }

  public long jumpUs() {
    return jumpUs;
  }

  /** Completes once Kafka has the body's frames, or fails with a {@link HttpError}. */
  public CompletableFuture<FrameReceipt> accept(byte[] body, String source) {
    BodySplitter messages = new BodySplitter(body);
    CheckedBody checked = new CheckedBody();
    synchronized (timestamps) {
      messages.valid.forEach(message -> timestamps.add(message.frame(), message, checked));
      timestamps.flush(checked);
    }
    PendingSends sends = new PendingSends(producer, () -> {});
    checked.passed.forEach(
        message -> sends.frame(message.performer(), message.bytes(), UploadTag.LIVE));
    List<BodySplitter.InvalidMessage> invalid = new ArrayList<>(messages.invalid);
    invalid.addAll(checked.rejected);
    invalid.forEach(
        message ->
            sends.reject(
                Reject.of(source + ":" + message.line(), message.cause(), message.bytes())));
    invalid.addAll(checked.rejectedByJob);
    List<RejectedMessage> rejects =
        invalid.stream()
            .map(message -> new RejectedMessage(message.line(), message.cause()))
            .sorted(Comparator.comparingInt(RejectedMessage::line))
            .toList();
    FrameReceipt receipt =
        new FrameReceipt(
            checked.passed.size() - checked.rejectedByJob.size(),
            rejects,
            checked.findings.warnings());
    return sends.finish().thenApply(sent -> receipt);
  }

  /**
   * Runs an upload, of which each partition gets the start and no later part if sending fails.
   *
   * <p>A shared producer would go on with its next batch when one has timed out, and so leave a
   * hole. An upload has its own, with one request in flight, which is closed at the first failure.
   * A transaction would do too, but would hold up the live frames on its partitions until it is
   * committed.
   */
  public <T> T upload(Function<PendingSends, T> upload) {
    Map<String, Object> ordered = new HashMap<>(properties);
    ordered.put("client.id", "bonestream-gateway-upload");
    ordered.put("max.in.flight.requests.per.connection", 1);
    KafkaProducer<byte[], byte[]> own;
    try {
      own = new KafkaProducer<>(ordered, new ByteArraySerializer(), new ByteArraySerializer());
    } catch (KafkaException e) {
      throw new HttpError(
          HttpStatus.SERVICE_UNAVAILABLE,
          "Kafka took none of the frames: "
              + Objects.requireNonNullElse(e.getCause(), e).getMessage());
    }
    try (own) {
      return upload.apply(new PendingSends(own, () -> own.close(Duration.ZERO)));
    }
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
    private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();
    private final KafkaProducer<byte[], byte[]> sender;
    private final Runnable onFailure;

    private PendingSends(KafkaProducer<byte[], byte[]> sender, Runnable onFailure) {
      this.sender = sender;
      this.onFailure = onFailure;
    }

    public void frame(String performer, byte[] message, UploadTag tag) {
      byte[] key = performer.getBytes(StandardCharsets.UTF_8);
      ProducerRecord<byte[], byte[]> record =
          new ProducerRecord<>(topics.landmarks(), key, message);
      tag.addTo(record.headers());
      send(record, 1);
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
      if (failure.get() != null) {
        return; // Each further one would wait for the broker again.
      }
      outstanding.incrementAndGet();
      try {
        var unused = sender.send(record, (stored, error) -> onAcknowledged(error, frameCount));
      } catch (KafkaException | IllegalStateException e) {
        onAcknowledged(e, frameCount);
      }
    }

    private void onAcknowledged(@Nullable Exception error, int frameCount) {
      if (error == null) {
        frames.addAndGet(frameCount);
      } else if (failure.compareAndSet(null, error)) {
        onFailure.run();
      }
      countDown();
    }

    private void countDown() {
      if (outstanding.decrementAndGet() > 0) {
        return;
      }
      Exception error = failure.get();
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
