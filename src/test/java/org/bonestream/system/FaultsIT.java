package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.Waiting;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real processes are killed at seeded moments, and the archive must be an undisturbed run's. */
class FaultsIT {
  private static final Path LIVE = Path.of("jobs/live.yaml").toAbsolutePath();
  private static final Path EXACTLY_ONCE = Path.of("jobs/exactly-once.yaml").toAbsolutePath();

  /**
   * Shorter than the broker's outage below, so that downtime that counted as silence would split
   * takes.
   */
  private static final String SHORT_SILENCE = "--set=takes.silence_s=12";

  /** The test sends nothing while the job restarts, and with the broker up that is true silence. */
  private static final String LONG_SILENCE = "--set=takes.silence_s=600";

  @TempDir Path folder;

  @Test
  void theEmbeddedRunIsKilledInMidTakeAndWhileItWrites() throws Exception {
    FaultScenario scenario = new FaultScenario(1);
    int port = KafkaClients.freePort();
    KafkaClients kafka = new KafkaClients("127.0.0.1:" + port);
    try (JavaProcess run = JavaProcess.serve(folder, LIVE, "--kafka-port", port)) {
      scenario.sendSome(kafka);
      Waiting.until("a checkpoint is made", () -> has("data/checkpoints", "_metadata"));
      scenario.sendSome(kafka);
      scenario.pause();
      run.kill();
    }
    Thread.sleep(12_000);
    try (JavaProcess run = JavaProcess.serve(folder, LIVE, "--kafka-port", port, SHORT_SILENCE)) {
      scenario.sendRest(kafka);
      Waiting.until("a file is being written", () -> has("out/.staging", "draft.bvh.part"));
      run.kill();
      assertThat(has("out/.staging", "draft.bvh.part")).as("the kill left a partial file").isTrue();
    }
    try (JavaProcess run = JavaProcess.serve(folder, LIVE, "--kafka-port", port)) {
      FaultScenario.assertArchived(kafka, folder);
      Map<String, List<Long>> poses =
          FaultScenario.times(kafka.read("poses", FaultScenario.FRAMES.size()));
      poses.replaceAll((performer, times) -> times.stream().distinct().toList());
      assertThat(poses).isEqualTo(FaultScenario.sortedTimes(FaultScenario.FRAMES));
      assertThat(run.stop()).isZero();
    }
  }

  @Test
  void exactlyOnceHoldsThroughAKilledJobABrokerRestartAndACleanStop() throws Exception {
    FaultScenario scenario = new FaultScenario(2);
    int port = KafkaClients.freePort();
    KafkaClients kafka = new KafkaClients("127.0.0.1:" + port);
    JavaProcess broker = BrokerProcess.start(folder, port);
    try {
      try (JavaProcess run = serveExactlyOnce(kafka, "--set=job.state=rocksdb")) {
        scenario.sendSome(kafka);
        kafka.read("poses", 1);
        scenario.sendSome(kafka);
        run.kill();
      }
      try (JavaProcess run = serveExactlyOnce(kafka, "--set=job.state=rocksdb")) {
        scenario.sendSome(kafka);
        broker.close();
        Thread.sleep(3000);
        broker = BrokerProcess.start(folder, port);
        scenario.sendSome(kafka);
        assertThat(run.stop()).as(run.errors()).isZero();
      }
      scenario.sendRest(kafka);
      try (JavaProcess run = serveExactlyOnce(kafka, "--parallelism=3")) {
        FaultScenario.assertArchived(kafka, folder);
        assertThat(FaultScenario.times(kafka.read("poses", FaultScenario.FRAMES.size())))
            .isEqualTo(FaultScenario.sortedTimes(FaultScenario.FRAMES));
        assertThat(kafka.read("takes", 0)).hasSameSizeAs(FaultScenario.PERFORMERS);
        assertThat(run.stop()).isZero();
      }
    } finally {
      broker.close();
    }
  }

  private JavaProcess serveExactlyOnce(KafkaClients kafka, String option) throws Exception {
    return JavaProcess.serve(
        folder, EXACTLY_ONCE, "--bootstrap", kafka.bootstrap(), LONG_SILENCE, option);
  }

  @Test
  void theArchiveFolderIsUnwritableForAWhile() throws Exception {
    FaultScenario scenario = new FaultScenario(3);
    Path disk = Files.createDirectory(folder.resolve("disk"));
    Path out = Files.createSymbolicLink(folder.resolve("out"), disk);
    try (JavaProcess run = JavaProcess.serve(folder, LIVE, "--set=job.state=rocksdb")) {
      KafkaClients kafka = new KafkaClients(run.bootstrap());
      scenario.sendSome(kafka);
      scenario.sendSome(kafka);
      scenario.sendSome(kafka);
      Waiting.until("frames are staged", () -> Files.exists(out.resolve(".staging")));
      // A file in the folder's place stops even root, whom permissions would not.
      repoint(out, Files.createFile(folder.resolve("file")));
      scenario.sendRest(kafka);
      assertThat(FaultScenario.times(kafka.read("poses", FaultScenario.FRAMES.size())))
          .isEqualTo(FaultScenario.sortedTimes(FaultScenario.FRAMES));
      Waiting.until(
          "a take has failed",
          () ->
              Files.readString(folder.resolve("data/bonestream.log"))
                  .contains("Cannot write a take"));
      Waiting.until("the user is told", () -> run.errors().contains("cannot be written to"));
      assertThat(kafka.read("takes", 0)).isEmpty();
      repoint(out, disk);
      FaultScenario.assertArchived(kafka, folder);
    }
  }

  private void repoint(Path link, Path target) throws IOException {
    Files.move(
        Files.createSymbolicLink(folder.resolve("next"), target),
        link,
        StandardCopyOption.ATOMIC_MOVE);
  }

  private boolean has(String subfolder, String name) {
    try (Stream<Path> tree = Files.walk(folder.resolve(subfolder))) {
      return tree.anyMatch(file -> file.endsWith(name));
    } catch (IOException | UncheckedIOException changing) {
      return false;
    }
  }
}
