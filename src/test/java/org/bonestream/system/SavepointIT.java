package org.bonestream.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.bonestream.capture.Frame;
import org.bonestream.cli.serve.EmbeddedBroker;
import org.bonestream.message.FrameParser;
import org.bonestream.message.TakeRecord;
import org.bonestream.testing.FolderContents;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.Waiting;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every stored savepoint must restore in every later build. None may be changed or removed. */
class SavepointIT {
  @TempDir Path folder;

  static List<Path> fixtures() throws Exception {
    return FixtureZips.in("savepoints");
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void openTakesOfEveryKindGoOnAtAnotherParallelism(Path fixture) throws Exception {
    FixtureZips.unpack(fixture, folder);
    List<Frame> before = frames("before.jsonl");
    List<Frame> after = frames("after.jsonl");
    List<String> performers = before.stream().map(Frame::performer).distinct().toList();
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("kafka"), 0)) {
      KafkaClients kafka = new KafkaClients(broker.bootstrap());
      try (Admin admin = Admin.create(Map.of("bootstrap.servers", kafka.bootstrap()))) {
        admin.createTopics(List.of(new NewTopic("landmarks", 1, (short) 1))).all().get();
      }
      // Filler up to the saved offset: the first halves can come from nowhere but the savepoint.
      kafka.send(Collections.nCopies(before.size(), Frame.end("filler", "")));
      kafka.send(after);
      kafka.send(performers.stream().map(name -> Frame.end(name, "")).toList());
      try (JavaProcess run =
          JavaProcess.serve(
              folder,
              "--bootstrap",
              kafka.bootstrap(),
              "--savepoint",
              "savepoint",
              "--parallelism",
              3)) {
        assertThat(kafka.read("takes", performers.size()))
            .extracting(take -> TakeRecord.fromJson(take.getBytes(UTF_8)).performer())
            .containsExactlyInAnyOrderElementsOf(performers);
        assertThat(FaultScenario.times(kafka.read("poses", 1))).containsOnlyKeys(performers);
        // From version 2 on, the state knows that this is another broker, and says so.
        assertThat(kafka.read("rejects", 0))
            .hasSize(fixture.endsWith("state-1.zip") ? 0 : 1)
            .allMatch(reject -> reject.contains("landmarks/0@"));
        Waiting.until("nothing is staged", () -> !Files.exists(folder.resolve("out/.staging")));
        assertThat(run.stop()).isZero();
      }
    }
    List<Frame> all = new ArrayList<>(before);
    all.addAll(after);
    assertThat(FolderContents.contents(folder.resolve("out")))
        .isEqualTo(FaultScenario.converted(folder, all));
  }

  private List<Frame> frames(String file) throws Exception {
    return Files.readAllLines(folder.resolve(file)).stream()
        .map(line -> FrameParser.parse(line.getBytes(UTF_8)))
        .toList();
  }
}
