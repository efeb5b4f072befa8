package org.bonestream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.bonestream.settings.Settings;

/**
 * 100 performers at 30 fps, whose takes of ten seconds end in turn. Times each frame to its pose.
 */
final class LiveLoad {
  private static final int PERFORMERS = 100;
  private static final int FPS = 30;
  private static final int TAKE_FRAMES = 10 * FPS;
  private static final int WARMING_FRAMES = 45 * FPS;
  private static final int FRAMES = WARMING_FRAMES + 30 * FPS;
  private static final Pattern TIME = Pattern.compile("\"timestamp_us\":(\\d+)");

  private final BenchmarkMessages clips;
  private final Settings settings;
  private final Producer<byte[], byte[]> producer;
  private final AtomicLongArray sentNanos = new AtomicLongArray(PERFORMERS * FRAMES);

  LiveLoad(BenchmarkMessages clips, Settings settings, Producer<byte[], byte[]> producer) {
    this.clips = clips;
    this.settings = settings;
    this.producer = producer;
  }

  /** In milliseconds, over every frame after the warming. */
  double[] percentiles(double... shares) throws Exception {
    double[] latencies = new double[PERFORMERS * (FRAMES - WARMING_FRAMES)];
    try (var consumer =
        new KafkaConsumer<>(
            new HashMap<String, Object>(settings.kafka().clientProperties()),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer())) {
      consumer.assign(JobRun.partitions(settings.kafka().topics().poses()));
      consumer.seekToBeginning(consumer.assignment());
      CompletableFuture<Void> sending =
          CompletableFuture.runAsync(this::send, work -> new Thread(work).start());
      long start = System.nanoTime();
      for (int count = 0; count < latencies.length; ) {
        if (Benchmark.seconds(start) > 3.0 * FRAMES / FPS) {
          throw new IllegalStateException(
              "only " + count + " of " + latencies.length + " poses came");
        }
        for (ConsumerRecord<byte[], byte[]> pose : consumer.poll(Duration.ofMillis(100))) {
          Matcher time =
              TIME.matcher(new String(pose.value(), 0, Math.min(120, pose.value().length), UTF_8));
          int frame =
              time.find() ? (int) Math.round(Double.parseDouble(time.group(1)) * FPS / 1e6) : -1;
          if (frame >= WARMING_FRAMES) {
            int performer = Integer.parseInt(new String(pose.key(), UTF_8).substring(1));
            latencies[count++] =
                1000 * Benchmark.seconds(sentNanos.get(frame * PERFORMERS + performer));
          }
        }
      }
      sending.get();
    }
    Arrays.sort(latencies);
    return Arrays.stream(shares)
        .map(share -> latencies[(int) (share * latencies.length)])
        .toArray();
  }

  private void send() {
    String topic = settings.kafka().topics().landmarks();
    long start = System.nanoTime();
    for (int at = 0; at < sentNanos.length(); at++) {
      int frame = at / PERFORMERS;
      int performer = at % PERFORMERS;
      // From when it was due, so that a pause which also holds up the sender still counts.
      long dueNanos = start + at * 1_000_000_000L / (FPS * PERFORMERS);
      while (dueNanos - System.nanoTime() > 0) {
        LockSupport.parkNanos(dueNanos - System.nanoTime());
      }
      sentNanos.set(at, dueNanos);
      byte[] key = ("p" + performer).getBytes(UTF_8);
      var unused =
          producer.send(new ProducerRecord<>(topic, key, clips.message(performer, frame, FPS)));
      if (frame > 2 * FPS && frame % TAKE_FRAMES == performer * TAKE_FRAMES / PERFORMERS) {
        unused =
            producer.send(
                new ProducerRecord<>(
                    topic,
                    key,
                    ("{\"performer\":\"p" + performer + "\",\"end\":true}").getBytes(UTF_8)));
      }
    }
  }
}
