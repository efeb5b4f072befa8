package org.bonestream.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.bonestream.capture.Frame;
import org.bonestream.message.FrameWriter;
import org.bonestream.message.Reject;
import org.bonestream.message.TakeRecord;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.FolderContents;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.SampleFrames;
import org.bonestream.testing.Schemas;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The running product, as producers and consumers that are not ours see it. */
class LiveIT {
  private static final long NOW_US = 1_797_000_000_000_000L;
  private static final long YEAR_US = 365L * 24 * 3600 * 1_000_000;

  @TempDir Path folder;

  private static String line(Frame frame) {
    return frame.performer() + "\t" + new String(FrameWriter.write(frame), UTF_8);
  }

  @Test
  void threePerformersOnTheirOwnClocksThroughKcat() throws Exception {
    Path kcat = ExternalTools.program("kcat");
    List<String> names = List.of("zero", "../now", "CON");
    List<Frame> frames =
        SampleFrames.interleaved(
            List.of(
                SampleFrames.shuffled(SampleFrames.take(names.get(0), 0, 300), 5, 1),
                SampleFrames.shuffled(SampleFrames.take(names.get(1), NOW_US, 150), 4, 2),
                SampleFrames.shuffled(
                    SampleFrames.take(names.get(2), NOW_US - YEAR_US, 150), 6, 3)));
    List<String> lines = new ArrayList<>(frames.stream().map(LiveIT::line).toList());
    String frameStart = "{\"performer\":\"zero\",\"timestamp_us\":1,";
    Map<String, String> badByCause =
        Map.of(
            "broken JSON",
            "{\"performer\": ",
            "tombstone",
            "",
            "33",
            frameStart + "\"world\":[[0,0,0,1]]}",
            "1 MiB",
            frameStart + "\"pad\":\"" + "x".repeat(1 << 20) + "\"}",
            "nested",
            frameStart + "\"pad\":" + "[".repeat(5000) + "]".repeat(5000) + "}",
            "timestamp_us",
            line(SampleFrames.take("zero", NOW_US, 1).get(0)).substring("zero\t".length()));
    badByCause.values().forEach(bad -> lines.add(100, "zero\t" + bad));
    lines.add(200, lines.get(190));
    names.forEach(name -> lines.add(line(Frame.end(name, ""))));
    Path messages = Files.write(folder.resolve("messages.txt"), lines);

    try (JavaProcess run = JavaProcess.serve(folder, Path.of("jobs/live.yaml").toAbsolutePath())) {
      ExternalTools.run(
          kcat,
          "-b",
          run.bootstrap(),
          "-P",
          "-t",
          "landmarks",
          "-K",
          "\t",
          "-Z",
          "-X",
          "message.max.bytes=4000000",
          "-l",
          messages);
      KafkaClients kafka = new KafkaClients(run.bootstrap());
      List<String> takes = kafka.read("takes", 3);
      List<String> poses =
          ExternalTools.run(kcat, "-b", run.bootstrap(), "-C", "-t", "poses", "-e", "-q")
              .lines()
              .toList();
      assertThat(FaultScenario.times(poses)).isEqualTo(FaultScenario.sortedTimes(frames));

      List<String> rejects = kafka.read("rejects", badByCause.size());
      List<Reject> parsed =
          rejects.stream().map(text -> Reject.fromJson(text.getBytes(UTF_8))).toList();
      assertThat(parsed)
          .hasSize(badByCause.size())
          .allMatch(reject -> reject.source().matches("landmarks/\\d@\\d+"));
      badByCause.forEach(
          (cause, bad) ->
              assertThat(parsed)
                  .as(cause)
                  .anyMatch(
                      reject ->
                          reject.cause().contains(cause)
                              && bad.equals(new String(reject.originalBytes(), UTF_8))));

      assertThat(Schemas.violations("pose", poses)).isEmpty();
      assertThat(Schemas.violations("take", takes)).isEmpty();
      assertThat(Schemas.violations("reject", rejects)).isEmpty();
      assertThat(Schemas.violations("status", kafka.read("status", 1))).isEmpty();
      assertThat(run.stop()).isZero();
    }
    assertThat(FolderContents.contents(folder.resolve("out")))
        .hasSize(9)
        .isEqualTo(FaultScenario.converted(folder, frames, "--parallelism", 3));
  }

  @Test
  void threeReplaysOneACameraGiveOneFusedTake() throws Exception {
    Path samples = Path.of("samples/walk-turn").toAbsolutePath();
    String calibration = "--calibration=" + samples.resolve("cameras.json");
    List<Frame> frames = new ArrayList<>();
    try (JavaProcess run = JavaProcess.serve(folder, calibration)) {
      List<JavaProcess> replays = new ArrayList<>();
      for (String camera : List.of("cam0", "cam1", "cam2")) {
        replays.add(
            JavaProcess.start(
                folder,
                "replay",
                samples.resolve(camera + ".jsonl"),
                "--bootstrap",
                run.bootstrap()));
        frames.addAll(SampleFrames.sample("walk-turn/" + camera + ".jsonl"));
      }
      for (JavaProcess replay : replays) {
        try (replay) {
          assertThat(replay.exitStatus()).as(replay.errors()).isZero();
        }
      }
      List<String> takes = new KafkaClients(run.bootstrap()).read("takes", 1);
      TakeRecord take = TakeRecord.fromJson(takes.get(0).getBytes(UTF_8));
      assertThat(take.frames().used()).isEqualTo(frames.size());
      assertThat(take.cameras()).containsOnlyKeys("cam0", "cam1", "cam2");
      assertThat(Schemas.violations("take", takes)).isEmpty();
      assertThat(run.stop()).isZero();
    }
    assertThat(FolderContents.contents(folder.resolve("out")))
        .hasSize(3)
        .isEqualTo(FaultScenario.converted(folder, frames, calibration));
  }
}
