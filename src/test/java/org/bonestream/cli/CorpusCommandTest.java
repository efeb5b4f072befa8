package org.bonestream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.bonestream.cli.console.ExitStatus;
import org.bonestream.export.Motions;
import org.bonestream.skeleton.Bone;
import org.bonestream.solve.SyntheticMotion;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.ReferenceData;
import org.bonestream.train.corpus.Corpus;
import org.bonestream.train.corpus.CorpusCamera;
import org.bonestream.train.corpus.CorpusClip;
import org.bonestream.train.render.Avatar;
import org.joml.Vector3d;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CorpusCommandTest {
  /** MediaPipe's shoulders, elbows, wrists, knees and ankles, each left and then right. */
  private static final int[] LANDMARKS = {11, 12, 13, 14, 15, 16, 25, 26, 27, 28};

  private static final List<Bone> JOINTS =
      List.of(
          Bone.LEFT_UPPER_ARM,
          Bone.RIGHT_UPPER_ARM,
          Bone.LEFT_LOWER_ARM,
          Bone.RIGHT_LOWER_ARM,
          Bone.LEFT_HAND,
          Bone.RIGHT_HAND,
          Bone.LEFT_LOWER_LEG,
          Bone.RIGHT_LOWER_LEG,
          Bone.LEFT_FOOT,
          Bone.RIGHT_FOOT);

  @TempDir Path folder;
  private final StringWriter printed = new StringWriter();

  @BeforeEach
  void writeTheMotion() throws IOException {
    Motions.write(
        Motions.exporter("--format", "bvh"),
        Motions.of(SyntheticMotion.WALK.poses(30)),
        folder.resolve("01_walk"));
  }

  private int record(String out, String words) {
    String[] args =
        Stream.concat(
                Stream.of(
                    "train",
                    "corpus",
                    "--motion=" + folder,
                    "--avatars=" + folder,
                    "--out=" + folder.resolve(out)),
                Arrays.stream(words.split(" ")))
            .toArray(String[]::new);
    PrintWriter writer = new PrintWriter(printed, true);
    return Main.commandLine(args).setOut(writer).setErr(writer).execute(args);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--frames 0 | --frames from 1 to 3000",
        "--overhead 2 | must be from 0 to 1",
        "--hold-out 77 | no person, trial or avatar is called 77",
        "--hold-out 01 | leaves no motion",
        "--hold-out broken | has no GLB or VRM file",
        "--clips 1 | broken.glb: is not a GLB"
      })
  void refusesWhatCannotBeDone(String words, String cause) throws IOException {
    Files.writeString(folder.resolve("broken.glb"), "words");
    assertThat(record("corpus", words)).isEqualTo(ExitStatus.NOTHING_DONE);
    assertThat(printed.toString()).contains(cause);
    assertThat(folder.resolve("corpus")).doesNotExist();
  }

  @Test
  @Tag(ReferenceData.TAG)
  void detectionsLieOnTheTruthAndAStoppedRunContinuesAlike() throws IOException {
    ExternalTools.program("npm");
    Avatar avatar =
        new Avatar(
            Files.copy(
                ReferenceData.path("avatars/White_M_1_Casual.glb"), folder.resolve("man.glb")));
    String flags = "--frames 4 --generated 0 --plain --clips ";
    assertThat(record("whole", flags + 6)).as(printed::toString).isZero();
    assertThat(record("continued", flags + 2)).isZero();
    assertThat(record("continued", flags + 3)).isZero();
    List<CorpusClip> clips = Corpus.read(folder.resolve("whole"));
    assertThat(clips)
        .hasSize(6)
        .allMatch(clip -> clip.motion().equals("01_walk") && clip.avatar().equals("man"));
    assertThat(Corpus.read(folder.resolve("continued")).get(2).landmarks())
        .isDeepEqualTo(clips.get(2).landmarks());
    List<Double> meters = new ArrayList<>();
    for (CorpusClip clip : clips) {
      CorpusCamera camera = clip.camera();
      Vector3d[] joints = avatar.joints(clip.truth().roots()[3], clip.truth().world()[3]);
      float[] found = clip.landmarks()[3];
      for (int i = 0; i < LANDMARKS.length; i++) {
        Vector3d pixel = camera.project(joints[JOINTS.get(i).ordinal()]);
        int at = 7 * LANDMARKS[i] + 3;
        meters.add(
            Math.hypot(
                    found[at] * camera.width() - pixel.x, found[at + 1] * camera.height() - pixel.y)
                * pixel.z
                / camera.focalPx());
      }
    }
    assertThat(meters.stream().sorted().toList().get(meters.size() / 2))
        .as("the median distance")
        .isLessThan(0.05);
  }
}
