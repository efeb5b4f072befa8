package org.bonestream.export.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.CloseableIterator;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.bonestream.cli.serve.EmbeddedBroker;
import org.bonestream.export.Exporter;
import org.bonestream.export.Motions;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.testing.Docs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The Flink SQL of docs/analytics.md, over pose messages on a real broker. */
class FlinkSqlIT {
  @Test
  @Timeout(300)
  void theQueryFindsDeepBendsOfTheStandingLeg(@TempDir Path folder) throws Exception {
    List<String> sql = Docs.blocks("analytics.md", "Live poses in Flink SQL", "sql");
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder, 0)) {
      publish(
          broker,
          KnownMotions.pose(90, 90, Pose.LEFT_FOOT_DOWN | Pose.RIGHT_FOOT_DOWN).withTimestamp(1),
          KnownMotions.pose(90, 0, Pose.RIGHT_FOOT_DOWN).withTimestamp(2),
          KnownMotions.pose(90, 0, Pose.LEFT_FOOT_DOWN).withTimestamp(3),
          KnownMotions.pose(0, 70, Pose.RIGHT_FOOT_DOWN).withTimestamp(KnownMotions.START_US));
      TableEnvironment flink = TableEnvironment.create(EnvironmentSettings.inStreamingMode());
      flink.getConfig().set("parallelism.default", "1");
      for (String address : List.of("rest.bind-address", "jobmanager.bind-host")) {
        flink.getConfig().set(address, "127.0.0.1");
      }
      assertThat(sql.get(0)).contains("127.0.0.1:9092");
      flink.executeSql(sql.get(0).replace("127.0.0.1:9092", broker.bootstrap()));
      try (CloseableIterator<Row> rows = flink.executeSql(sql.get(1)).collect()) {
        assertThat(List.of(rows.next(), rows.next()))
            .map(Row::toString)
            .containsExactly("+I[p, 3, 1.0284]", "+I[p, " + KnownMotions.START_US + ", 1.0284]");
      }
    }
  }

  private static void publish(EmbeddedBroker broker, Pose... poses) throws Exception {
    Exporter exporter = Motions.exporter("--pose-fields", "positions,angles,contacts");
    Map<String, Object> kafka = Map.of("bootstrap.servers", broker.bootstrap());
    ByteArraySerializer bytes = new ByteArraySerializer();
    try (Admin admin = Admin.create(kafka);
        KafkaProducer<byte[], byte[]> producer = new KafkaProducer<>(kafka, bytes, bytes)) {
      admin.createTopics(List.of(new NewTopic("poses", 1, (short) 1))).all().get();
      for (Pose pose : poses) {
        byte[] message = exporter.poseWriter().message("p", "first", pose, Skeleton.STANDARD);
        producer.send(new ProducerRecord<>("poses", message)).get();
      }
    }
  }
}
