package org.bonestream.job.live;

import java.util.Map;
import java.util.Properties;
import java.util.function.Consumer;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.connector.sink2.Sink;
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
import org.bonestream.job.cluster.JobLauncher;
import org.bonestream.job.cluster.SharedFolderCheck;
import org.bonestream.job.event.InputEvent;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.SourceEvent;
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

  /** Lines for the user go to {@code warnings}. */
  public JobLauncher launcher(Consumer<String> warnings) {
    return new JobLauncher(settings, this::build, warnings);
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
        messages(flink)
            .transform("decode", InputEvent.TYPE, new MessageDecoder())
            .uid("decode")
            .map(new SharedFolderCheck<>(), InputEvent.TYPE)
            .name("check")
            .uid("check");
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
