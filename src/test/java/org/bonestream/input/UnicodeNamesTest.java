package org.bonestream.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.fusion.camera.CalibrationFiles;
import org.bonestream.gateway.GatewaySettings;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.SampleFrames;
import org.bonestream.testing.WalkSample;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A name with a combining accent is the name with the accented letter. */
class UnicodeNamesTest {
  private static final String COMPOSED = "Zo\u00e9";
  private static final String DECOMPOSED = "Zoe\u0301";

  @TempDir Path folder;

  private static List<String> names(List<Frame> frames) {
    return frames.stream()
        .flatMap(frame -> Stream.of(frame.performer(), frame.camera(), frame.take()))
        .distinct()
        .toList();
  }

  @Test
  void inMessages() throws IOException {
    List<Frame> frames = new ArrayList<>(SampleFrames.take(COMPOSED, COMPOSED, COMPOSED, 0, 5));
    frames.addAll(SampleFrames.take(DECOMPOSED, DECOMPOSED, DECOMPOSED, 1_000_000, 5));
    assertThat(names(ReadResult.cleanly(SampleFrames.write(folder.resolve("a.jsonl"), frames))))
        .containsExactly(COMPOSED);
  }

  @Test
  void inTables() throws IOException {
    String header =
        "performer,camera,take,"
            + FileBuilders.joined(33, ",", p -> "x%1$d,y%1$d,z%1$d".formatted(p));
    String rows =
        FileBuilders.lines(
            i ->
                ((i % 2 == 0 ? COMPOSED : DECOMPOSED) + ",").repeat(3)
                    + FileBuilders.points(WalkSample.world(i), "$x,$y,$z"));
    List<Frame> frames =
        ReadResult.cleanly(Files.writeString(folder.resolve("a.csv"), header + "\n" + rows));
    assertThat(frames).hasSize(WalkSample.FRAMES);
    assertThat(names(frames)).contains(COMPOSED).doesNotContain(DECOMPOSED);
  }

  /** The command has a process of its own, in a locale whose file names can hold accents. */
  @Test
  void inTheNamesOfFiles() throws Exception {
    Files.write(folder.resolve("a.csv"), FileExample.named("both.csv").bytes());
    ExternalTools.run(
        "sh", "-c", "cd \"$0\" && mv a.csv \"$(printf 'Zoe\\314\\201.csv')\"", folder);
    try (JavaProcess inspect = JavaProcess.finish(folder, "inspect", ".")) {
      assertThat(inspect.output()).contains("performer " + COMPOSED + ":");
    } finally {
      ExternalTools.run("sh", "-c", "rm \"$0\"/Zoe*.csv", folder);
    }
  }

  @Test
  void inCalibrationsAndSettings() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("cameras.json"),
            Files.readString(Path.of("samples/walk-turn/cameras.json"))
                .replace("cam0", DECOMPOSED));
    assertThat(CalibrationFiles.read(file).names()).contains(COMPOSED);
    assertThat(
            new GatewaySettings(
                    "127.0.0.1", 0, "", 1, 0, 1, List.of(), List.of(), "127.0.0.1:1", DECOMPOSED)
                .vmcPerformer())
        .isEqualTo(COMPOSED);
  }
}
