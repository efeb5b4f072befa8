package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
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
        run.kill();
      }
      try (JavaProcess run = JavaProcess.serve(folder, flags)) {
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
              folder.resolve("data"))) {
        assertThat(submit.exitStatus()).as(submit.errors()).isZero();
      }
      FaultScenario.assertArchived(kafka, folder);
      String job = cluster.runningJobs().get(0);
      Waiting.until(
          "metrics count takes", () -> cluster.metric(job, "publish.bonestream.takes") == 3);
      assertThat(cluster.metric(job, "takes.bonestream.liveSolveNanos")).isPositive();
    }
  }
}
