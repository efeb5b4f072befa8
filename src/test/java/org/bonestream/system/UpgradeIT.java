package org.bonestream.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.message.TakeRecord;
import org.bonestream.testing.FolderContents;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.Waiting;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * What earlier releases left in {@code --data} and the archive carries on. No fixture may be
 * changed or removed.
 */
class UpgradeIT {
  @TempDir Path folder;

  static List<Path> fixtures() throws IOException {
    return FixtureZips.in("upgrades");
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void everyTakeIsThereOnceAlthoughTheSettingsHaveChanged(Path fixture) throws Exception {
    FixtureZips.unpack(fixture, folder);
    Map<String, String> before = FolderContents.contents(folder.resolve("out"));
    before.keySet().removeIf(name -> name.startsWith(".staging"));
    try (JavaProcess run =
        JavaProcess.serve(folder, "--strength", 3, "--format=bvh,jsonl", "--parallelism", 3)) {
      KafkaClients kafka = new KafkaClients(run.bootstrap());
      kafka.send(UpgradeFixture.OPEN.subList(UpgradeFixture.SENT, UpgradeFixture.OPEN.size()));
      kafka.send(List.of(Frame.end("open", "")));
      Waiting.until(
          "all takes have records",
          () -> records(kafka).map(TakeRecord::performer).distinct().count() == 3);
      Waiting.until("nothing is staged", () -> !Files.exists(folder.resolve("out/.staging")));
      assertThat(
              records(kafka).map(take -> take.performer() + " " + take.frames().used()).distinct())
          .containsExactlyInAnyOrder("done 30", "ending 40", "open 320");
      assertThat(kafka.read("rejects", 0)).isEmpty();
    }
    Map<String, String> after = FolderContents.contents(folder.resolve("out"));
    // Another solver wrote the old files, so they only look alike, and the frames are kept too.
    after.keySet().removeIf(name -> name.startsWith(".takes/") && name.endsWith(".frames"));
    assertThat(after)
        .hasSize(6)
        .containsAllEntriesOf(before)
        .containsKeys("done/scene.bvh", "ending/scene.bvh");
  }

  private static Stream<TakeRecord> records(KafkaClients kafka) throws Exception {
    return kafka.read("takes", 1).stream().map(take -> TakeRecord.fromJson(take.getBytes(UTF_8)));
  }
}
