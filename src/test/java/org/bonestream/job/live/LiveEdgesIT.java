package org.bonestream.job.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.api.connector.sink2.Committer.CommitRequest;
import org.apache.flink.api.connector.sink2.mocks.MockCommitRequest;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.internal.FlinkKafkaInternalProducer;
import org.apache.flink.connector.kafka.sink.internal.KafkaCommitter;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.runtime.testutils.InMemoryReporter;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.StringSerializer;
import org.bonestream.cli.serve.EmbeddedBroker;
import org.bonestream.cli.serve.LocalStack;
import org.bonestream.export.Exporter;
import org.bonestream.gateway.Gateway;
import org.bonestream.job.cluster.FlinkOptions;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.OutputEvent.TaskProblem;
import org.bonestream.job.event.SourceEvent;
import org.bonestream.job.event.SourceEvent.KafkaMessage;
import org.bonestream.settings.Settings;
import org.bonestream.settings.SettingsBuilder;
import org.bonestream.testing.Waiting;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The live job's source and sink against a real broker, with the test's own work between them. */
class LiveEdgesIT {
  private static volatile boolean overloaded;
  private static volatile boolean failing;

  @TempDir static Path folder;
  private static EmbeddedBroker broker;
  private static Admin admin;

  @BeforeAll
  static void startBroker() throws Exception {
    broker = EmbeddedBroker.start(folder.resolve("kafka"), 0);
    admin = Admin.create(properties());
    Stream<String> topics = Stream.of("landmarks", "poses", "takes", "rejects", "status");
    admin.createTopics(topics.map(name -> new NewTopic(name, 1, (short) 1)).toList()).all().get();
  }

  @AfterAll
  static void stopBroker() {
    admin.close();
    broker.close();
  }

  private static Properties properties() {
    Properties properties = new Properties();
    properties.setProperty("bootstrap.servers", broker.bootstrap());
    return properties;
  }

  private static void work(SourceEvent event, Collector<OutputEvent> out)
      throws InterruptedException {
    if (overloaded && event instanceof KafkaMessage) {
      Thread.sleep(50);
    }
    if (failing) {
      out.collect(new TaskProblem("the archive is full"));
    }
  }

  @Test
  void healthTellsOfLagAndProblemsAndOnlyOfItsOwnJob() throws Exception {
    Settings settings =
        new SettingsBuilder()
            .set("kafka.bootstrap", broker.bootstrap())
            .set("kafka.delivery", "exactly_once")
            .set("job.name", "studio")
            .set("job.parallelism", "2")
            .set("job.checkpoint_s", "0.5")
            .set("gateway.port", "0")
            .build();
    LiveJob live =
        new LiveJob(settings, settings.solveConfig(), Exporter.create(settings.export()), 1 << 19);
    Configuration options =
        FlinkOptions.withTarget(FlinkOptions.forLiveJob(settings, Map.of()), settings);
    InMemoryReporter metrics = InMemoryReporter.create();
    metrics.addToConfiguration(options);
    StreamExecutionEnvironment flink = new StreamExecutionEnvironment(options);
    live.send(live.messages(flink).flatMap(LiveEdgesIT::work, OutputEvent.TYPE).uid("work"));
    try (KafkaProducer<String, String> longerName = openTransaction("studio-2-pool:-0-0");
        Gateway own = LocalStack.startGateway(settings, "studio");
        Gateway other = LocalStack.startGateway(settings, "studio-2");
        KafkaProducer<String, String> frames =
            new KafkaProducer<>(properties(), new StringSerializer(), new StringSerializer())) {
      JobClient job = flink.executeAsync("studio");
      try {
        assertThat(awaitHealth(own, 200, "").get("lag_messages").asLong(-1)).isZero();
        assertThat(awaitHealth(other, 503, "down").get("reason").asText()).contains("studio-2");
        // It would throw if the job's start had aborted the other job's transaction.
        longerName.commitTransaction();

        overloaded = true;
        for (int i = 0; i < 10_000; i++) {
          var unused = frames.send(new ProducerRecord<>("landmarks", "frame"));
        }
        JsonNode lagging = awaitHealth(own, 503, "lagging");
        assertThat(lagging.get("job").asBoolean(true)).isFalse();
        assertThat(lagging.get("lag_s").asDouble()).isGreaterThan(5);
        assertThat(lagging.get("lag_messages").asLong()).isBetween(1000L, 9999L);
        assertThat(largestGauge(metrics, "lagSeconds")).isGreaterThan(5);
        assertThat(largestGauge(metrics, "lagMessages")).isBetween(1000.0, 9999.0);

        failing = true;
        overloaded = false;
        assertThat(awaitHealth(own, 503, "failing").get("reason").asText())
            .isEqualTo("the archive is full");
        failing = false;
        awaitHealth(own, 200, "");
      } finally {
        overloaded = false;
        job.cancel().get();
        job.getJobExecutionResult().exceptionally(cancelled -> null).join();
      }
    }
  }

  private static double largestGauge(InMemoryReporter metrics, String name) {
    return metrics.getMetricsByGroup().entrySet().stream()
        .filter(group -> group.getKey().getMetricIdentifier(name).endsWith(".bonestream." + name))
        .map(group -> (Gauge<?>) group.getValue().get(name))
        .mapToDouble(gauge -> ((Number) gauge.getValue()).doubleValue())
        .max()
        .orElseThrow();
  }

  private static JsonNode awaitHealth(Gateway gateway, int status, String state) throws Exception {
    HttpClient client = HttpClient.newHttpClient();
    HttpRequest request = HttpRequest.newBuilder(URI.create(gateway.url() + "/health")).build();
    AtomicReference<JsonNode> health = new AtomicReference<>();
    Waiting.until(
        "/health says " + status + " " + state,
        () -> {
          Thread.sleep(200);
          HttpResponse<String> response = client.send(request, BodyHandlers.ofString());
          health.set(new ObjectMapper().readTree(response.body()));
          return response.statusCode() == status
              && health.get().path("state").asText().equals(state);
        });
    return health.get();
  }

  private static KafkaProducer<String, String> openTransaction(String id) throws Exception {
    Properties properties = properties();
    properties.setProperty("transactional.id", id);
    properties.setProperty("transaction.timeout.ms", "840000");
    var producer = new KafkaProducer<>(properties, new StringSerializer(), new StringSerializer());
    producer.initTransactions();
    producer.beginTransaction();
    producer.send(new ProducerRecord<>("poses", id)).get();
    return producer;
  }

  private static TransactionDescription describe(String id) throws Exception {
    return admin.describeTransactions(List.of(id)).description(id).get();
  }

  /** What a checkpoint would hold of a transaction that is open now. */
  private static KafkaCommittable saved(String id) throws Exception {
    TransactionDescription open = describe(id);
    return new KafkaCommittable(open.producerId(), (short) open.producerEpoch(), id, null);
  }

  private static Committer<KafkaCommittable> connector() {
    Properties properties = properties();
    properties.setProperty("key.serializer", StringSerializer.class.getName());
    properties.setProperty("value.serializer", StringSerializer.class.getName());
    return new KafkaCommitter(properties, "restore", 0, 0, true, FlinkKafkaInternalProducer::new);
  }

  /** Throws where the job would fail. */
  private static void commit(Committer<KafkaCommittable> committer, KafkaCommittable saved)
      throws Exception {
    CommitRequest<KafkaCommittable> request =
        new MockCommitRequest<>(saved) {
          @Override
          public void signalFailedWithUnknownReason(Throwable cause) {
            throw new IllegalStateException(cause);
          }
        };
    try (committer) {
      committer.commit(List.of(request));
    }
  }

  private static void restore(KafkaCommittable saved) throws Exception {
    commit(new RestoreCommitter(connector(), properties()), saved);
  }

  @Test
  void aRestoreCommitsTheCheckpointsTransactionAndAbortsALaterOneUnderItsId() throws Exception {
    KafkaCommittable saved;
    try (var unused = openTransaction("reused")) {
      saved = saved("reused");
      restore(saved);
      Waiting.until(
          "it is committed", () -> describe("reused").state() == TransactionState.COMPLETE_COMMIT);
    }
    try (KafkaProducer<String, String> later = openTransaction("reused")) {
      restore(saved);
      assertThat(describe("reused").state()).isNotEqualTo(TransactionState.ONGOING);
      assertThatThrownBy(later::commitTransaction).isInstanceOf(KafkaException.class);
    }
  }

  @Test
  void aTransactionThatTheBrokerDoesNotKnowFailsNoRestore() throws Exception {
    try (KafkaProducer<String, String> producer = openTransaction("known")) {
      long otherProducer = saved("known").getProducerId() + 1000;
      producer.commitTransaction();
      for (String id : List.of("known", "unknown")) {
        KafkaCommittable saved = new KafkaCommittable(otherProducer, (short) 3, id, null);
        assertThatThrownBy(() -> commit(connector(), saved))
            .as("the connector alone")
            .isInstanceOf(IllegalStateException.class);
        assertThatCode(() -> restore(saved)).doesNotThrowAnyException();
      }
    }
  }
}
