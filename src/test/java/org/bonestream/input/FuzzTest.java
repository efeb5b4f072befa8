package org.bonestream.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.capture.normalize.LiveNormalizer;
import org.bonestream.message.FrameParser;
import org.bonestream.message.FrameWriter;
import org.bonestream.testing.Fuzzer;
import org.bonestream.testing.WalkSample;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Damaged files end in frames or in a clear refusal. {@code -Dfuzz.rounds} makes a longer run. */
class FuzzTest {
  private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 4);

  @TempDir Path folder;

  static List<FileExample> examples() {
    return FileExample.all();
  }

  @ParameterizedTest
  @MethodSource("examples")
  void aDamagedFileGivesFramesOrARefusal(FileExample example) throws IOException {
    Random random = new Random(example.file().hashCode());
    Path file = folder.resolve(example.file());
    for (int round = 0; round < ROUNDS; round++) {
      FileBuilders.write(file, Fuzzer.mutate(example.bytes(), random));
      assertFramesOrClearErrors(ReadResult.of(file));
    }
  }

  @Test
  void damagedFramesOfAFolderGiveFramesOrRefusals() throws IOException {
    Random random = new Random(2);
    String matrix = ":[1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1]";
    String arkit =
        "{`time`:1.5,`bodyData`:{`isTracked`:true,`bodyAnchor`"
            + matrix
            + ",`hips_joint`"
            + matrix
            + "}}";
    float[] person = WalkSample.inLayout(Layout.BODY25, WalkSample.pixels(0));
    for (int round = 0; round < 4 * ROUNDS; round++) {
      for (int i = 0; i < 4; i++) {
        byte[] good =
            FileBuilders.text(
                round % 2 == 0 ? arkit : FileBuilders.openPose(List.of(person, person)));
        FileBuilders.write(
            folder.resolve("a/frame_" + i + ".json"),
            i == round % 4 ? good : Fuzzer.mutate(good, random));
      }
      byte[] acc = FileBuilders.npy("<f4", false, i -> i, 2, 6, 3);
      FileBuilders.write(folder.resolve("b/acc.npy"), Fuzzer.mutate(acc, random));
      FileBuilders.write(
          folder.resolve("b/ori.npy"), FileBuilders.npy("<f4", false, i -> i, 2, 6, 4));
      assertFramesOrClearErrors(ReadResult.of(folder));
    }
  }

  private void assertFramesOrClearErrors(ReadResult read) {
    assertThat(read.frames.size() + read.failures.size()).isPositive();
    for (String error : Stream.concat(read.failures.stream(), read.rejects.stream()).toList()) {
      assertThat(error)
          .startsWith(folder.toString())
          .contains(": ")
          .hasLineCount(1)
          .doesNotContain("Exception", "java.", "`Json", "Feature");
    }
    LiveNormalizer normalizer = new LiveNormalizer(CaptureSettings.DEFAULTS);
    for (Frame frame : read.frames) {
      Frame sent = FrameParser.parse(FrameWriter.write(frame));
      if (sent.data() instanceof Frame.Landmarks) {
        for (float coordinate : normalizer.convert(sent).points()) {
          assertThat(Float.isInfinite(coordinate)).isFalse();
        }
      }
    }
  }
}
