package org.bonestream.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.utils.Utils;
import org.bonestream.capture.Frame;
import org.bonestream.cli.serve.EmbeddedBroker;
import org.bonestream.message.Reject;
import org.bonestream.message.TakeRecord;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.SampleFrames;
import org.bonestream.testing.Schemas;
import org.bonestream.testing.Waiting;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The log changes under a job's saved offsets, and the job must go on and say what was lost. */
class OffsetsIT {
  @TempDir Path folder;

  @Test
  void aPowerCutExpiryAndANewTopicAreEachReportedAndNothingIsReadTwice() throws Exception {
    // Of four partitions, each of these has one to itself.
    String cut = performerOn(0);
    String refilled = performerOn(1);
    String expired = performerOn(2);
    List<String> performers = List.of(cut, refilled, expired);
    Path logs = folder.resolve("data/kafka");
    Map<Path, Long> wholeBytes = new HashMap<>();
    try (JavaProcess run = JavaProcess.serve(folder)) {
      KafkaClients kafka = new KafkaClients(run.bootstrap());
      for (String performer : performers) {
        kafka.send(frames(performer, 0, 60));
      }
      for (int partition : List.of(0, 1)) {
        Path segment = logs.resolve("landmarks-" + partition + "/00000000000000000000.log");
        wholeBytes.put(segment, Files.size(segment));
      }
      kafka.send(frames(cut, 60, 90));
      kafka.send(frames(refilled, 60, 90));
      awaitCheckpointed(kafka, 240);
      run.kill();
    }
    for (Map.Entry<Path, Long> segment : wholeBytes.entrySet()) {
      try (FileChannel file = FileChannel.open(segment.getKey(), StandardOpenOption.WRITE)) {
        // The cut falls within a batch, as a real one would.
        file.truncate(segment.getValue() + 100);
      }
    }
    try (EmbeddedBroker broker = EmbeddedBroker.start(logs, 0);
        Admin admin = admin(broker.bootstrap())) {
      KafkaClients kafka = new KafkaClients(broker.bootstrap());
      kafka.send(frames(refilled, 90, 140));
      kafka.send(frames(expired, 60, 140));
      admin
          .deleteRecords(
              Map.of(new TopicPartition("landmarks", 2), RecordsToDelete.beforeOffset(85)))
          .all()
          .get();
    }
    try (JavaProcess run = JavaProcess.serve(folder);
        Admin admin = admin(run.bootstrap())) {
      KafkaClients kafka = new KafkaClients(run.bootstrap());
      assertThat(causes(kafka, 3))
          .satisfiesExactlyInAnyOrder(
              cause -> assertThat(cause).contains("lost the end of landmarks/0", "30 messages"),
              cause -> assertThat(cause).contains("lost the end of landmarks/1", "30 messages"),
              cause -> assertThat(cause).contains("25 messages of landmarks/2 expired"));
      kafka.send(frames(cut, 90, 140));
      kafka.send(performers.stream().map(name -> Frame.end(name, "")).toList());
      List<TakeRecord> takes = takes(kafka, 3);
      assertThat(takes)
          .extracting(
              TakeRecord::performer,
              take -> take.frames().used(),
              take -> take.frames().duplicate())
          .containsExactlyInAnyOrder(
              tuple(cut, 140L, 0L), tuple(refilled, 140L, 0L), tuple(expired, 115L, 0L));
      assertThat(takes)
          .allSatisfy(
              take ->
                  assertThat(take.warnings())
                      .anyMatch(warning -> warning.contains("frames may be missing")));
      assertThat(kafka.read("poses", 395)).hasSize(395);

      // Takes tell downtime from silence by the epoch, after a kill and after a clean stop alike.
      assertThat(leaderEpochs(kafka, new TopicPartition("landmarks", 1))).hasSize(3).isSorted();

      admin.deleteTopics(List.of("landmarks")).all().get();
      admin.createTopics(List.of(new NewTopic("landmarks", 1, (short) 1))).all().get();
      kafka.send(wholeTake("later", 150));
      assertThat(causes(kafka, 7).stream().distinct().skip(3))
          .hasSize(4)
          .allMatch(cause -> cause.contains("deleted and created again"));
      assertThat(takes(kafka, 4))
          .filteredOn(take -> take.performer().equals("later"))
          .extracting(take -> take.frames().used())
          .containsOnly(150L);
      List<String> status = kafka.read("status", 1);
      assertThat(Schemas.violations("status", status)).isEmpty();
      assertThat(status).anyMatch(heartbeat -> heartbeat.contains("\"restarts\":1"));
    }
  }

  @Test
  void exactlyOnceReusesItsIdsAndStartsOverOnAnotherBroker() throws Exception {
    Path job =
        Files.writeString(
            folder.resolve("job.yaml"),
            "kafka: {delivery: exactly_once, partitions: 1}\njob: {checkpoint_s: 0.2}\n");
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("first"), 0);
        Admin admin = admin(broker.bootstrap());
        JavaProcess run =
            JavaProcess.serve(folder, job, "--parallelism", 2, "--bootstrap", broker.bootstrap())) {
      KafkaClients kafka = new KafkaClients(broker.bootstrap());
      for (int checkpoint = 0; checkpoint < 10; checkpoint++) {
        kafka.send(frames("first", 5 * checkpoint, 5 * checkpoint + 5));
        kafka.read("poses", 5 * checkpoint + 5);
      }
      assertThat(admin.listTransactions().all().get()).hasSizeBetween(2, 6);

      kafka.send(List.of(Frame.end("first", "")));
      takes(kafka, 1);
      run.kill();
    }
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("second"), 0);
        Admin admin = admin(broker.bootstrap())) {
      KafkaClients kafka = new KafkaClients(broker.bootstrap());
      admin.createTopics(List.of(new NewTopic("landmarks", 1, (short) 1))).all().get();
      kafka.send(wholeTake("short", 30));
      kafka.send(wholeTake("long", 150));
      try (JavaProcess run =
          JavaProcess.serve(folder, job, "--parallelism", 1, "--bootstrap", broker.bootstrap())) {
        assertThat(causes(kafka, 1)).singleElement().asString().contains("another Kafka cluster");
        Waiting.until(
            "both takes are written",
            () -> takes(kafka, 2).stream().anyMatch(take -> take.performer().equals("long")));
        assertThat(takes(kafka, 2))
            .extracting(TakeRecord::performer, take -> take.frames().used())
            .containsOnlyOnce(tuple("short", 30L), tuple("long", 150L));
        assertThat(run.stop()).isZero();
      }
    }
  }

  private static Admin admin(String bootstrap) {
    return Admin.create(Map.of("bootstrap.servers", bootstrap));
  }

  private static String performerOn(int partition) {
    return IntStream.iterate(0, number -> number + 1)
        .mapToObj(number -> "p" + number)
        .filter(name -> Utils.toPositive(Utils.murmur2(name.getBytes(UTF_8))) % 4 == partition)
        .findFirst()
        .orElseThrow();
  }

  private static List<Frame> frames(String performer, int from, int to) {
    return SampleFrames.take(performer, 0, to).subList(from, to);
  }

  private static List<Frame> wholeTake(String performer, int frames) {
    return Stream.concat(frames(performer, 0, frames).stream(), Stream.of(Frame.end(performer, "")))
        .toList();
  }

  /** The job commits its offsets to the consumer group when a checkpoint holds them. */
  private static void awaitCheckpointed(KafkaClients kafka, long messages) throws Exception {
    try (Admin admin = admin(kafka.bootstrap())) {
      Waiting.until(
          "a checkpoint holds " + messages + " messages",
          () ->
              admin
                      .listConsumerGroupOffsets("bonestream")
                      .partitionsToOffsetAndMetadata()
                      .get()
                      .values()
                      .stream()
                      .mapToLong(OffsetAndMetadata::offset)
                      .sum()
                  == messages);
    }
  }

  private static List<String> causes(KafkaClients kafka, int count) throws Exception {
    List<String> causes = new ArrayList<>();
    Waiting.until(
        count + " causes are given",
        () -> {
          causes.clear();
          kafka
              .read("rejects", count)
              .forEach(json -> causes.add(Reject.fromJson(json.getBytes(UTF_8)).cause()));
          return causes.stream().distinct().count() >= count;
        });
    return causes;
  }

  private static List<TakeRecord> takes(KafkaClients kafka, int count) throws Exception {
    return kafka.read("takes", count).stream()
        .map(json -> TakeRecord.fromJson(json.getBytes(UTF_8)))
        .toList();
  }

  /** The different epochs of a partition's records, in the log's order. */
  private static List<Integer> leaderEpochs(KafkaClients kafka, TopicPartition partition)
      throws Exception {
    Set<Integer> epochs = new LinkedHashSet<>();
    try (var consumer =
        new KafkaConsumer<>(
            Map.<String, Object>of("bootstrap.servers", kafka.bootstrap()),
            new StringDeserializer(),
            new StringDeserializer())) {
      consumer.assign(List.of(partition));
      consumer.seek(partition, 0);
      long end = consumer.endOffsets(List.of(partition)).get(partition);
      Waiting.until(
          "the partition is read",
          () -> {
            consumer
                .poll(Duration.ofMillis(100))
                .forEach(record -> epochs.add(record.leaderEpoch().orElseThrow()));
            return consumer.position(partition) >= end;
          });
    }
    return List.copyOf(epochs);
  }
}
