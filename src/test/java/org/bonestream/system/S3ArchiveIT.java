package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.bonestream.cli.serve.EmbeddedBroker;
import org.bonestream.testing.FolderContents;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.SampleFrames;
import org.bonestream.testing.Waiting;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive on an S3 server, through Flink's own plug-in. */
class S3ArchiveIT {
  private static final String BUCKET = "s3://" + S3Server.BUCKET;

  @TempDir Path folder;

  @Test
  void takesAreWrittenOnceThroughAKillAndAreServedAndConverted() throws Exception {
    assumeTrue(
        System.getProperty("bonestream.plugins") != null,
        "skipped: mvn verify fetches Flink's S3 plug-in");
    FaultScenario scenario = new FaultScenario(5);
    try (S3Server s3 = new S3Server(folder.resolve("s3"));
        EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("kafka"), 0)) {
      KafkaClients kafka = new KafkaClients(broker.bootstrap());
      Map<String, String> undisturbed = FaultScenario.undisturbed(folder);
      s3.awaitUp();
      String[] serve = {
        "run", "--http-port=0", "--bootstrap=" + kafka.bootstrap(), "--out=" + BUCKET + "/out"
      };
      try (JavaProcess run = start(s3, serve)) {
        run.awaitOutput("ready");
        scenario.sendSome(kafka);
        scenario.sendSome(kafka);
        scenario.sendSome(kafka);
        Waiting.until("frames are staged", () -> !s3.objects("out/.staging/").isEmpty());
        scenario.sendRest(kafka);
        Waiting.until(
            "a first file is published",
            () -> s3.objects("out/").stream().anyMatch(name -> name.startsWith("out/p")));
        run.kill();
      }
      try (JavaProcess run = start(s3, serve)) {
        run.awaitOutput("ready");
        kafka.read("takes", FaultScenario.PERFORMERS.size());
        Waiting.until("nothing is staged", () -> s3.objects("out/.staging/").isEmpty());
        Path copy = s3.download("out/", folder.resolve("copy"));
        assertThat(FolderContents.contents(copy)).as(run.errors()).isEqualTo(undisturbed);
        assertThat(kafka.read("rejects", 0)).isEmpty();

        String link =
            new ObjectMapper()
                .readTree(s3.send(HttpRequest.newBuilder(URI.create(run.url() + "/takes"))).body())
                .at("/0/links/0")
                .asText();
        assertThat(copy.resolve(link.substring("/files/".length())))
            .hasBinaryContent(s3.send(HttpRequest.newBuilder(URI.create(run.url() + link))).body());
        assertThat(run.stop()).isZero();
      }
      try (JavaProcess refused =
          start(
              s3,
              "run",
              "--http-port=0",
              "--bootstrap=" + kafka.bootstrap(),
              "--set=flink.execution.checkpointing.dir=" + BUCKET + "/checkpoints")) {
        assertThat(refused.exitStatus()).isEqualTo(2);
        assertThat(refused.errors()).contains("could not restore checkpoints").hasLineCount(1);
      }

      Path input =
          SampleFrames.write(folder.resolve("frames.jsonl"), SampleFrames.take("c", 0, 60));
      String[] convert = {
        "convert", input.toString(), "--out=" + BUCKET + "/converted", "--format=bvh"
      };
      try (JavaProcess done = start(s3, convert)) {
        assertThat(done.exitStatus()).as(done.errors()).isZero();
        assertThat(s3.objects("converted/"))
            .contains("converted/report.json")
            .anyMatch(name -> name.endsWith(".bvh"));
      }
      try (JavaProcess refused =
          start(
              s3,
              "convert",
              input.toString(),
              "--out=" + BUCKET + "/x",
              "--set=flink.s3.secret-key=wrong")) {
        assertThat(refused.exitStatus()).isEqualTo(2);
        assertThat(refused.errors()).contains("cannot be written to", "403").hasLineCount(1);
      }
    }
  }

  /** The command's own flags come last, and so override the server's. */
  private JavaProcess start(S3Server s3, String... command) throws IOException {
    List<String> words = new ArrayList<>(List.of(command));
    words.addAll(1, s3.flinkFlags());
    return JavaProcess.start(
        Map.of(
            "FLINK_PLUGINS_DIR",
            System.getProperty("bonestream.plugins"),
            "AWS_EC2_METADATA_DISABLED",
            "true"),
        folder,
        words.toArray());
  }
}
