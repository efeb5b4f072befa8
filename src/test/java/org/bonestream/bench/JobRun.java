package org.bonestream.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.bonestream.export.Exporter;
import org.bonestream.job.cluster.CheckpointFolder;
import org.bonestream.job.cluster.FlinkOptions;
import org.bonestream.job.live.LiveJob;
import org.bonestream.settings.Settings;
import org.bonestream.settings.SettingsBuilder;

/** One run of the live job, or of the pass-through, with output topics and folders of its own. */
final class JobRun implements AutoCloseable {
  static final int PARTITIONS = 4;

  final Settings settings;
  private final Admin admin;
  private final Path folder;
  private final List<String> topics;
  private final JobClient job;

  JobRun(Admin admin, SettingsBuilder given, Path scratch, boolean solving) throws Exception {
    this.admin = admin;
    folder = Files.createTempDirectory(scratch, "trial");
    String name = folder.getFileName().toString();
    topics =
        Stream.of("poses", "takes", "rejects", "status").map(topic -> name + "-" + topic).toList();
    topics.forEach(topic -> given.set("kafka.topics." + topic.substring(name.length() + 1), topic));
    settings = given.set("job.name", name).set("job.out", folder.resolve("out").toString()).build();
    admin
        .createTopics(
            topics.stream().map(topic -> new NewTopic(topic, PARTITIONS, (short) 1)).toList())
        .all()
        .get();
    LiveJob live =
        new LiveJob(settings, settings.solveConfig(), Exporter.create(settings.export()), 1 << 19);
    Configuration options =
        FlinkOptions.withTarget(FlinkOptions.forLiveJob(settings, Map.of()), settings);
    options.setString(
        CheckpointFolder.FOLDER_OPTION, folder.resolve("checkpoints").toUri().toString());
    StreamExecutionEnvironment flink = FlinkOptions.environment(options, settings.job());
    job = (solving ? live.build(flink) : PassThroughJob.build(live, flink)).executeAsync(name);
  }

  static List<TopicPartition> partitions(String topic) {
    return IntStream.range(0, PARTITIONS)
        .mapToObj(number -> new TopicPartition(topic, number))
        .toList();
  }

  long count(String topic) throws Exception {
    Map<TopicPartition, OffsetSpec> asked = new HashMap<>();
    partitions(topic).forEach(partition -> asked.put(partition, OffsetSpec.latest()));
    return admin.listOffsets(asked).all().get().values().stream()
        .mapToLong(end -> end.offset())
        .sum();
  }

  /** Returns the number there is then. */
  long await(String topic, long least) throws Exception {
    long start = System.nanoTime();
    for (long now = count(topic); ; now = count(topic)) {
      if (now >= least) {
        return now;
      }
      if (Benchmark.seconds(start) > 240) {
        throw new IllegalStateException(topic + " has only " + now + " of " + least);
      }
      Thread.sleep(50);
    }
  }

  /** Poses a second, once the first fifth is out. */
  double rate(long total) throws Exception {
    String poses = settings.kafka().topics().poses();
    long from = await(poses, total / 5);
    long start = System.nanoTime();
    return (double) (await(poses, total) - from) / Benchmark.seconds(start);
  }

  /** The size of a savepoint taken now. */
  long savepointBytes() throws Exception {
    Path saved = folder.resolve("saved");
    job.triggerSavepoint(saved.toUri().toString(), SavepointFormatType.CANONICAL).get();
    try (Stream<Path> files = Files.walk(saved)) {
      return files.mapToLong(file -> file.toFile().length()).sum();
    }
  }

  @Override
  public void close() throws IOException {
    job.cancel().join();
    job.getJobExecutionResult().exceptionally(cancelled -> null).join();
    admin.deleteTopics(topics).all().toCompletionStage().toCompletableFuture().join();
  }
}
