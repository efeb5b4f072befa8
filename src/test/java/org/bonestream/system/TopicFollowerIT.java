package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.flink.util.FileUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.bonestream.cli.serve.EmbeddedBroker;
import org.bonestream.gateway.topics.TopicFollower;
import org.bonestream.testing.SampleFrames;
import org.bonestream.testing.Waiting;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TopicFollowerIT {
  @TempDir Path folder;

  @Test
  void aLogThatLostItsEndIsNotPlayedAgainAsNew() throws Exception {
    int port = KafkaClients.freePort();
    KafkaClients kafka = new KafkaClients("127.0.0.1:" + port);
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("whole"), port);
        Admin admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrap()))) {
      admin.createTopics(List.of(new NewTopic("landmarks", 1, (short) 1))).all().get();
      kafka.send(SampleFrames.take("old", 0, 5));
    }
    FileUtils.copy(
        new org.apache.flink.core.fs.Path(folder.resolve("whole").toUri()),
        new org.apache.flink.core.fs.Path(folder.resolve("cut").toUri()),
        false);
    List<String> heard = new CopyOnWriteArrayList<>();
    try (TopicFollower follower =
        new TopicFollower(
            Map.of("bootstrap.servers", kafka.bootstrap()),
            "landmarks",
            0,
            () -> true,
            (record, old) -> heard.add(new String(record.key(), StandardCharsets.UTF_8)))) {
      try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("whole"), port)) {
        assertThat(follower.awaitCaughtUp(Waiting.TIMEOUT)).isTrue();
        new KafkaClients(broker.bootstrap()).send(SampleFrames.take("lost", 0, 500));
        Waiting.until("all are heard", () -> heard.size() == 500);
      }
      try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("cut"), port)) {
        Waiting.until(
            "a new record is heard",
            () -> {
              new KafkaClients(broker.bootstrap()).send(SampleFrames.take("new", 0, 1));
              return heard.contains("new");
            });
      }
    }
    assertThat(heard).doesNotContain("old");
  }
}
