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
import org.bonestream.capture.LiveNormaliser;
import org.bonestream.message.FrameParser;
import org.bonestream.message.FrameWriter;
import org.bonestream.testing.Damage;
import org.bonestream.testing.Walk;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Damaged files end in frames or in a clear refusal. {@code -Dfuzz.rounds} makes a longer run. */
class FuzzTest {
  private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 4);

  @TempDir Path folder;

  static List<Shape> shapes() {
    return Shape.all();
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void aDamagedFileGivesFramesOrARefusal(Shape shape) throws IOException {
    Random random = new Random(shape.file().hashCode());
    Path file = folder.resolve(shape.file());
    for (int round = 0; round < ROUNDS; round++) {
      Saved.write(file, Damage.of(shape.bytes(), random));
      check(Read.of(file));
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
    float[] person = Walk.as(Layout.BODY25, Walk.pixels(0));
    for (int round = 0; round < 4 * ROUNDS; round++) {
      for (int i = 0; i < 4; i++) {
        byte[] good = Saved.text(round % 2 == 0 ? arkit : Saved.openPose(List.of(person, person)));
        Saved.write(
            folder.resolve("a/frame_" + i + ".json"),
            i == round % 4 ? good : Damage.of(good, random));
      }
      byte[] acc = Saved.npy("<f4", false, i -> i, 2, 6, 3);
      Saved.write(folder.resolve("b/acc.npy"), Damage.of(acc, random));
      Saved.write(folder.resolve("b/ori.npy"), Saved.npy("<f4", false, i -> i, 2, 6, 4));
      check(Read.of(folder));
    }
  }

  private void check(Read read) {
    assertThat(read.frames.size() + read.failures.size()).isPositive();
    for (String complaint : Stream.concat(read.failures.stream(), read.rejects.stream()).toList()) {
      assertThat(complaint)
          .startsWith(folder.toString())
          .contains(": ")
          .hasLineCount(1)
          .doesNotContain("Exception", "java.", "`Json", "Feature");
    }
    LiveNormaliser normaliser = new LiveNormaliser(CaptureSettings.DEFAULTS);
    for (Frame frame : read.frames) {
      Frame sent = FrameParser.parse(FrameWriter.write(frame));
      if (sent.data() instanceof Frame.Landmarks) {
        for (float coordinate : normaliser.convert(sent).points()) {
          assertThat(Float.isInfinite(coordinate)).isFalse();
        }
      }
    }
  }
}
