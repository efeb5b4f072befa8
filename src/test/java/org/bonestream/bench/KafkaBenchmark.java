package org.bonestream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.bonestream.cli.serve.EmbeddedBroker;
import org.bonestream.job.FrameStager;
import org.bonestream.settings.Settings;
import org.bonestream.settings.SettingsBuilder;

/** The live job beside the pass-through, with the broker, and any clients, in the same JVM. */
final class KafkaBenchmark implements AutoCloseable {
  private final BenchmarkMessages clips;
  private final Path scratch;
  private final EmbeddedBroker broker;
  private final Settings base;
  private final Admin admin;
  private final KafkaProducer<byte[], byte[]> producer;

  KafkaBenchmark(BenchmarkMessages clips, Path scratch) throws Exception {
    this.clips = clips;
    this.scratch = scratch;
    broker = EmbeddedBroker.start(scratch.resolve("kafka"), 0);
    String bootstrap = broker.bootstrap();
    base =
        new SettingsBuilder().set("kafka.bootstrap", bootstrap).set("job.parallelism", "2").build();
    admin = Admin.create(new HashMap<>(base.kafka().clientProperties()));
    producer =
        new KafkaProducer<>(
            new HashMap<>(base.kafka().producerProperties()),
            new ByteArraySerializer(),
            new ByteArraySerializer());
  }

  private SettingsBuilder reading(String topic) {
    return new SettingsBuilder(base).set("kafka.topics.landmarks", topic);
  }

  private void create(String topic) throws Exception {
    admin.createTopics(List.of(new NewTopic(topic, JobRun.PARTITIONS, (short) 1))).all().get();
    // A first batch that meets no leader can be overtaken, and is then never delivered.
    Thread.sleep(1000);
  }

  private int fill(String topic, int performers, int frames) throws Exception {
    create(topic);
    for (int frame = 0; frame < frames; frame++) {
      for (int performer = 0; performer < performers; performer++) {
        var unused =
            producer.send(
                new ProducerRecord<>(
                    topic, ("p" + performer).getBytes(UTF_8), clips.message(performer, frame, 30)));
      }
    }
    producer.flush();
    return performers * frames;
  }

  void throughput() throws Exception {
    int total = fill("in", 100, 6000);
    double[] rates = new double[2];
    // The first round warms both up.
    for (int round = 0; round < 4; round++) {
      try (JobRun trial =
          new JobRun(admin, reading("in").set("job.archive", "false"), scratch, round % 2 == 1)) {
        rates[round % 2] = trial.rate(total);
      }
    }
    Benchmark.ratio(
        "Kafka to Kafka, archives off", rates[1], "passing bytes through", rates[0], "frames/s");
  }

  void latency() throws Exception {
    int total = fill("warm", 100, 2000);
    double[][] percentiles = new double[2][];
    for (int side = 0; side < 2; side++) {
      try (JobRun warming = new JobRun(admin, reading("warm"), scratch, side == 1)) {
        warming.rate(total);
      }
      create("live" + side);
      try (JobRun trial = new JobRun(admin, reading("live" + side), scratch, side == 1)) {
        trial.await(trial.settings.kafka().topics().status(), 1);
        percentiles[side] = new LiveLoad(clips, trial.settings, producer).percentiles(0.5, 0.99);
        trial.await(trial.settings.kafka().topics().takes(), side * 100L);
      }
    }
    Benchmark.ratio(
        "p50 latency, 100 performers at 30 fps",
        percentiles[1][0],
        "passing bytes through",
        percentiles[0][0],
        "ms");
    Benchmark.ratio(
        "p99 latency, the same",
        percentiles[1][1],
        "passing bytes through",
        percentiles[0][1],
        "ms");
  }

  /** With archives on. Takes stay open, so this is the cost of state, staging and checkpoints. */
  void sizing() throws Exception {
    int warm = fill("warm", 100, 2000);
    try (JobRun warming = new JobRun(admin, reading("warm"), scratch, true)) {
      warming.rate(warm);
    }
    for (int performers : List.of(100, 1000, 10_000)) {
      // Half a chunk is left in state, as it is on average.
      int frames = FrameStager.CHUNK_FRAMES / 2 + FrameStager.CHUNK_FRAMES * (1500 / performers);
      int total = fill("in" + performers, performers, frames);
      for (String state : performers == 1000 ? List.of("heap", "rocksdb") : List.of("heap")) {
        try (JobRun trial =
            new JobRun(admin, reading("in" + performers).set("job.state", state), scratch, true)) {
          String rate = Benchmark.figure(trial.rate(total), "frames/s");
          Benchmark.row(
              Integer.toString(performers),
              state,
              rate,
              Benchmark.figure((double) trial.savepointBytes() / 1e6, "MB"));
        }
      }
    }
  }

  /** A broker whose folder is deleted under it halts the JVM. */
  @Override
  public void close() {
    producer.close();
    admin.close();
    broker.close();
  }
}
