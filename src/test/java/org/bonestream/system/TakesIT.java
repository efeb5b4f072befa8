package org.bonestream.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.util.FileUtils;
import org.bonestream.capture.Frame;
import org.bonestream.cli.serve.EmbeddedBroker;
import org.bonestream.message.TakeRecord;
import org.bonestream.testing.FolderContents;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.SampleFrames;
import org.bonestream.testing.Waiting;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Takes are neither spliced, cut nor doubled by clients' clocks, by reading the topic again, or by
 * going back to a savepoint.
 */
class TakesIT {
  @TempDir Path folder;

  private static List<TakeRecord> records(KafkaClients kafka, int count) throws Exception {
    return kafka.read("takes", count).stream()
        .map(take -> TakeRecord.fromJson(take.getBytes(UTF_8)))
        .toList();
  }

  /** Other motion than that of {@link SampleFrames#take}. */
  private static List<Frame> other(String performer, long startUs, int frames) {
    return IntStream.range(0, frames)
        .mapToObj(
            i ->
                new Frame(
                    performer, "", "", startUs + SampleFrames.us(i), SampleFrames.boxer(i + 60)))
        .toList();
  }

  private Map<String, String> archive() throws Exception {
    Waiting.until("nothing is staged", () -> !Files.exists(folder.resolve("out/.staging")));
    return FolderContents.contents(folder.resolve("out"));
  }

  @Test
  void theLogAloneDecidesTheTakes() throws Exception {
    List<Frame> paused = SampleFrames.take("pause", 0, 50);
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("kafka"), 0)) {
      KafkaClients kafka = new KafkaClients(broker.bootstrap());
      try (JavaProcess run =
          JavaProcess.serve(folder, "--bootstrap", kafka.bootstrap(), "--set=takes.silence_s=2")) {
        kafka.send(
            Stream.of(
                    SampleFrames.take("reload", 812_000, 150),
                    other("reload", 790_000, 150),
                    SampleFrames.take("short", 0, 24),
                    other("short", 0, 150),
                    IntStream.range(0, 150)
                        .mapToObj(i -> new Frame("ms", "", "", 33L * i, SampleFrames.boxer(i)))
                        .toList(),
                    paused.subList(0, 20))
                .flatMap(List::stream)
                .toList());
        records(kafka, 5);
        kafka.send(paused.subList(20, 50));
        assertThat(records(kafka, 6))
            .extracting(take -> take.performer() + " " + take.frames().written())
            .containsExactlyInAnyOrder(
                "reload 150", "reload 150", "short 24", "short 150", "pause 20", "pause 30");
        assertThat(FaultScenario.times(kafka.read("poses", 524)).get("reload")).hasSize(300);
        assertThat(kafka.read("rejects", 150))
            .hasSize(150)
            .allMatch(reject -> reject.contains("milliseconds"));
        assertThat(run.errors()).doesNotContain("Exception");
      }
      Map<String, String> first = archive();
      try (JavaProcess run =
          JavaProcess.serve(
              folder,
              "--bootstrap",
              kafka.bootstrap(),
              "--set=takes.silence_s=2",
              "--data=fresh",
              "--strength=3",
              "--set=kafka.topics.takes=again")) {
        assertThat(kafka.read("again", 6)).as(run.errors()).hasSize(6);
      }
      assertThat(archive()).hasSize(18).isEqualTo(first);
    }
  }

  @Test
  void neitherAStopJustAfterAnEndNorAnOlderSavepointWritesATakeTwice() throws Exception {
    List<Frame> staged = SampleFrames.take("long", 0, 400);
    Path older = folder.resolve("older");
    try (JavaProcess run = JavaProcess.serve(folder, "--set=job.checkpoint_s=200")) {
      KafkaClients kafka = new KafkaClients(run.bootstrap());
      kafka.send(staged.subList(0, 270));
      Waiting.until("frames are staged", () -> Files.exists(folder.resolve("out/.staging")));
      kafka.read("poses", 270);
      kafka.send(staged.subList(270, 300));
      kafka.send(SampleFrames.take("p", "", "t1", 0, 60));
      kafka.send(List.of(Frame.end("p", "")));
      kafka.read("poses", 360);
      assertThat(run.stop()).isZero();
    }
    assertThat(folder.resolve("out/p/t1.bvh")).as("written while the job stopped").exists();
    try (var saved =
        Files.newDirectoryStream(
            folder.resolve("data/checkpoints/bonestream/run-1"), "savepoint-*")) {
      FileUtils.copy(
          new org.apache.flink.core.fs.Path(saved.iterator().next().toUri()),
          new org.apache.flink.core.fs.Path(older.toUri()),
          false);
    }
    try (JavaProcess run = JavaProcess.serve(folder, "--strength=3")) {
      KafkaClients kafka = new KafkaClients(run.bootstrap());
      kafka.send(staged.subList(300, 400));
      kafka.send(List.of(Frame.end("long", "")));
      assertThat(records(kafka, 2))
          .extracting(take -> take.frames().used())
          .containsOnly(60L, 400L);
      assertThat(archive()).hasSize(6);
      assertThat(run.stop()).isZero();
    }
    Map<String, String> before = archive();
    try (JavaProcess run =
        JavaProcess.serve(folder, "--savepoint", older, "--set=kafka.topics.takes=again")) {
      KafkaClients kafka = new KafkaClients(run.bootstrap());
      kafka.send(SampleFrames.take("long", "", "next", 0, 5));
      kafka.send(List.of(Frame.end("long", "")));
      assertThat(kafka.read("again", 2)).noneMatch(record -> record.contains("take-0s"));
      Waiting.until("the job is well", () -> isHealthy(run));
      assertThat(kafka.read("rejects", 0)).isEmpty();
      assertThat(archive()).hasSize(9).containsAllEntriesOf(before);
    }
  }

  /** A take that waits for its chunks would keep it from being so. */
  private static boolean isHealthy(JavaProcess run) {
    try (InputStream in =
        URI.create(run.url() + "/health").toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return in.read() >= 0;
    } catch (IOException unwell) {
      return false;
    }
  }
}
