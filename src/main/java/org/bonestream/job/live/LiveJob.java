package org.bonestream.job.live;

import java.util.Map;
import java.util.Properties;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.bonestream.export.Exporter;
import org.bonestream.job.OperatorConfig;
import org.bonestream.job.Pipeline;
import org.bonestream.job.archive.Archive;
import org.bonestream.job.archive.Locations;
import org.bonestream.job.archive.Staging;
import org.bonestream.job.cluster.CheckpointFolder;
import org.bonestream.job.cluster.FlinkOptions;
import org.bonestream.job.cluster.RunningJob;
import org.bonestream.job.event.InputEvent;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.SourceEvent;
import org.bonestream.settings.JobSettings;
import org.bonestream.settings.KafkaSettings;
import org.bonestream.settings.Settings;
import org.bonestream.solve.SolveConfig;

/**
 * The job from Kafka to Kafka and the archive.
 *
 * @param maxRejectBytes the largest message that the {@code rejects} topic takes
 */
public record LiveJob(
    Settings settings, SolveConfig solveConfig, Exporter exporter, int maxRejectBytes) {
  /** Under the broker's default maximum of 15 minutes; the connector's own default is over it. */
  private static final String TRANSACTION_TIMEOUT_MS = "840000";

  /**
   * Starts in this JVM or on {@code job.cluster}, from the latest checkpoint in the data folder.
   */
  public RunningJob start() throws Exception {
    JobSettings job = settings.job();
    Configuration options = FlinkOptions.withTarget(options(), job);
    if (job.cluster().isEmpty()) {
      // What a killed process leaves there is cleared at the next start.
      options.setString("io.tmp.dirs", CheckpointFolder.freshScratch(job).toString());
    }
    settings.flink().forEach(options::setString);
    CheckpointFolder checkpoints = CheckpointFolder.of(job, options);
    RunningJob running =
        job.cluster().isEmpty() ? null : RunningJob.find(options, job, checkpoints);
    if (running != null) {
      return running;
    }
    checkpoints.beginRun(options);
    return new RunningJob(
        build(new StreamExecutionEnvironment(options)).executeAsync(job.name()),
        checkpoints.savepoints());
  }

  /**
   * Hands the job to the Flink that started this program, which also holds its checkpoints, and
   * returns its id.
   */
  public String submit() throws Exception {
    Configuration options = options();
    Configuration given =
        new Configuration(
            (Configuration)
                StreamExecutionEnvironment.getExecutionEnvironment().getConfiguration());
    if (!given.containsKey(CheckpointFolder.FOLDER_OPTION)
        && !given.containsKey("state.checkpoints.dir")) {
      options.setString(
          CheckpointFolder.FOLDER_OPTION,
          new Path(Locations.of(settings.job().data()), "checkpoints").toString());
    }
    if (!settings.job().savepoint().isEmpty()) {
      options.setString(
          CheckpointFolder.RESTORE_OPTION, Locations.of(settings.job().savepoint()).toString());
    }
    settings.flink().forEach(options::setString);
    return build(StreamExecutionEnvironment.getExecutionEnvironment(options))
        .executeAsync(settings.job().name())
        .getJobID()
        .toString();
  }

  public Configuration options() {
    JobSettings job = settings.job();
    Configuration options = FlinkOptions.forJob(job);
    options.setString("pipeline.auto-generate-uids", "false");
    options.setString("execution.buffer-timeout.interval", "5 ms");
    options.setString(
        "execution.checkpointing.interval", Math.round(job.checkpointS() * 1000) + " ms");
    options.setString(
        "execution.checkpointing.min-pause", Math.round(job.checkpointS() * 500) + " ms");
    options.setString(
        "execution.checkpointing.externalized-checkpoint-retention", "RETAIN_ON_CANCELLATION");
    options.setString("execution.checkpointing.tolerable-failed-checkpoints", "10");
    options.setString("restart-strategy.type", "exponential-delay");
    options.setString("restart-strategy.exponential-delay.max-backoff", "10 s");
    options.setString(
        "state.backend.type",
        job.state() == JobSettings.StateBackend.ROCKSDB ? "rocksdb" : "hashmap");
    return options;
  }

  public StreamExecutionEnvironment build(StreamExecutionEnvironment flink) {
    Path folder = Locations.of(settings.job().out());
    Archive archive =
        new Archive(
            folder,
            new Staging(folder, settings.job().name()),
            solveConfig,
            exporter,
            true,
            Map.of());
    OperatorConfig config =
        new OperatorConfig(
            settings.takes(),
            solveConfig,
            exporter,
            true,
            settings.job().archive() ? archive : null);
    DataStream<InputEvent> frames =
        messages(flink).transform("decode", InputEvent.TYPE, new MessageDecoder()).uid("decode");
    send(Pipeline.solve(frames, config, archive));
    return flink;
  }

  public DataStream<SourceEvent> messages(StreamExecutionEnvironment flink) {
    long checkpointIntervalMs = flink.getCheckpointConfig().getCheckpointInterval();
    LandmarkSource source =
        new LandmarkSource(
            new SourceConfig(settings.kafka(), settings.job().name(), checkpointIntervalMs));
    return flink
        .fromSource(source, WatermarkStrategy.noWatermarks(), "landmarks", SourceEvent.TYPE)
        .uid("landmarks");
  }

  public void send(DataStream<OutputEvent> results) {
    KafkaSettings kafka = settings.kafka();
    Properties producer = new Properties();
    producer.setProperty("transaction.timeout.ms", TRANSACTION_TIMEOUT_MS);
    producer.putAll(kafka.producerProperties());
    String name = settings.job().name();
    RecordSerializer records = new RecordSerializer(kafka.topics(), maxRejectBytes);
    Sink<OutputEvent> sink =
        kafka.delivery() == KafkaSettings.Delivery.EXACTLY_ONCE
            ? new ExactlyOnceSink(producer, records, name)
            : KafkaSink.<OutputEvent>builder()
                .setKafkaProducerConfig(producer)
                .setDeliveryGuarantee(DeliveryGuarantee.AT_LEAST_ONCE)
                .setTransactionalIdPrefix(name)
                .setRecordSerializer(records)
                .build();
    results
        .transform("problems", OutputEvent.TYPE, new ProblemReporter(kafka, name))
        .uid("problems")
        .sinkTo(sink)
        .name("results")
        .uid("results");
  }
}
