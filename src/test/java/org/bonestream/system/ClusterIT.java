package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.Assumptions.assumingThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.bonestream.cli.serve.EmbeddedBroker;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.Waiting;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterIT {
  private static final Path LIVE = Path.of("jobs/live.yaml").toAbsolutePath();

  @TempDir Path folder;

  @Test
  void convertsServesAndSurvivesAKilledTaskManager() throws Exception {
    String jar = System.getProperty("bonestream.jar");
    assumeTrue(jar != null, "skipped: a cluster needs the built jar, as under mvn verify");
    FaultScenario scenario = new FaultScenario(4);
    try (FlinkCluster cluster = new FlinkCluster(folder.resolve("flink"));
        EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("kafka"), 0)) {
      KafkaClients kafka = new KafkaClients(broker.bootstrap());
      cluster.awaitUp();
      assertThat(
              FaultScenario.converted(
                  folder, FaultScenario.FRAMES, "--cluster", cluster.address(), "--parallelism", 3))
          .isEqualTo(FaultScenario.undisturbed(folder));

      Object[] flags = {
        LIVE, "--bootstrap", kafka.bootstrap(), "--cluster", cluster.address(), "--parallelism", 2
      };
      try (JavaProcess run = JavaProcess.serve(folder, flags)) {
        String job = cluster.runningJobs().get(0);
        assertClustersSettingsHold(cluster, job);
        scenario.sendSome(kafka);
        Waiting.until(
            "metrics count frames", () -> cluster.metric(job, "takes.bonestream.frames") > 0);
        Waiting.until(
            "a checkpoint is made",
            () -> cluster.get("/jobs/" + job + "/checkpoints").at("/counts/completed").asInt() > 0);
        scenario.sendSome(kafka);
        scenario.pause();
        cluster.killBusiestTaskManager();
        scenario.sendSome(kafka);
        Waiting.until(
            "the job has restored",
            () -> cluster.get("/jobs/" + job + "/checkpoints").at("/counts/restored").asInt() > 0);
        Waiting.until(
            "the cause is printed",
            () -> run.errors().matches("(?s).*the job restarts: [^\\n]*(Exception|worker).*"));
        run.kill();
      }
      Object[] changed = Stream.concat(Stream.of(flags), Stream.of("--strength=2")).toArray();
      try (JavaProcess run = JavaProcess.serve(folder, changed)) {
        assertThat(run.errors()).contains("already runs", "differ in solve.strength;");
        assertThat(cluster.runningJobs()).as("the job is found, not submitted twice").hasSize(1);
        assertThat(run.stop()).isZero();
      }
      Path savepoint;
      try (var saved =
          Files.newDirectoryStream(
              folder.resolve("data/checkpoints/bonestream/run-1"), "savepoint-*")) {
        savepoint = saved.iterator().next();
      }

      scenario.sendRest(kafka);
      try (JavaProcess submit =
          cluster.flink(
              "client.cli.CliFrontend",
              "run",
              "-d",
              jar,
              "run",
              "--bootstrap",
              kafka.bootstrap())) {
        assertThat(submit.exitStatus()).isNotZero();
        assertThat(submit.errors()).contains("do not share the folder 'data'");
      }
      cluster.command(
          "run",
          "-d",
          "-p",
          1,
          "-s",
          savepoint,
          jar,
          "run",
          LIVE,
          "--bootstrap",
          kafka.bootstrap(),
          "--out",
          folder.resolve("out"),
          "--data",
          folder.resolve("data"));
      FaultScenario.assertArchived(kafka, folder);
      String job = cluster.runningJobs().get(0);
      Waiting.until(
          "metrics count takes", () -> cluster.metric(job, "publish.bonestream.takes") == 3);
      assertThat(cluster.metric(job, "takes.bonestream.liveSolveNanos")).isPositive();
      assertClustersSettingsHold(cluster, job);

      cluster.command("stop", "--drain", "-p", folder.resolve("drained"), job);
      try (JavaProcess run = JavaProcess.serve(folder, flags)) {
        assertThat(restoredFrom(cluster)).contains("drained");
        run.kill();
      }
      cluster.command("stop", "-p", folder.resolve("stopped"), cluster.runningJobs().get(0));
      try (JavaProcess run = JavaProcess.serve(folder, flags)) {
        assertThat(restoredFrom(cluster)).contains("stopped");
        assertThat(run.stop()).isZero();
      }
      FaultScenario.assertArchived(kafka, folder);

      // This path is another folder in each process, as a local disk is on each machine.
      assumingThat(
          Files.exists(Path.of("/proc/self/cwd")),
          () -> {
            try (JavaProcess run =
                JavaProcess.finish(
                    folder,
                    "run",
                    "--http-port=0",
                    "--bootstrap",
                    kafka.bootstrap(),
                    "--cluster",
                    cluster.address(),
                    "--data",
                    "/proc/self/cwd/unshared")) {
              assertThat(run.exitStatus()).isEqualTo(2);
              assertThat(run.errors())
                  .contains("does not share the checkpoint folder")
                  .hasLineCount(1);
              assertThat(cluster.runningJobs()).isEmpty();
            }
          });
    }
  }

  private static void assertClustersSettingsHold(FlinkCluster cluster, String job) {
    JsonNode used = cluster.get("/jobs/" + job + "/checkpoints/config");
    assertThat(used.path("interval").asLong()).isEqualTo(1500);
    assertThat(used.path("state_backend").asText()).contains("RocksDB");
  }

  private static String restoredFrom(FlinkCluster cluster) {
    return cluster
        .get("/jobs/" + cluster.runningJobs().get(0) + "/checkpoints")
        .at("/latest/restored/external_path")
        .asText();
  }
}
