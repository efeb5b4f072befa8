package org.bonestream.train.corpus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.bonestream.common.BadInputException;
import org.bonestream.export.Motions;
import org.bonestream.skeleton.Bone;
import org.bonestream.train.motion.MotionClip;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CorpusTest {
  @TempDir Path folder;
  private final Random random = new Random(1);

  /** Nobody was found in its first frame. */
  private CorpusClip clip(int frames) {
    MotionClip truth = new MotionClip(new Vector3d[frames], new Quaterniond[frames][]);
    Arrays.setAll(
        truth.roots(), frame -> new Vector3d(random.nextGaussian(), 1, random.nextGaussian()));
    Arrays.setAll(truth.world(), frame -> Motions.randomPose(random).worldRotations());
    float[][] landmarks = new float[frames][Corpus.LANDMARK_VALUES];
    landmarks[0] = new float[0];
    for (float[] values : landmarks) {
      for (int i = 0; i < values.length; i++) {
        values[i] = random.nextFloat(-1, 1);
      }
    }
    CorpusCamera camera =
        new CorpusCamera(640, 360, 500, Motions.randomRotation(random), new Vector3d(0.1, 1, 9));
    return new CorpusClip(
        "07_walk",
        "Zoë",
        "full",
        camera,
        new double[] {0.4, 0.41, 0.3, 0.25, 0.2},
        landmarks,
        truth);
  }

  @Test
  void clipsReadBackInOrderFromPartsOfAnyLength() throws IOException {
    List<CorpusClip> written = IntStream.range(0, 12).mapToObj(i -> clip(2 + i)).toList();
    for (CorpusClip clip : written) {
      Corpus.append(folder, List.of(clip));
    }
    List<CorpusClip> read = Corpus.read(folder);
    assertThat(read).hasSameSizeAs(written);
    for (int i = 0; i < read.size(); i++) {
      CorpusClip was = written.get(i);
      CorpusClip is = read.get(i);
      assertThat(List.of(is.motion(), is.avatar(), is.detector()))
          .containsExactly("07_walk", "Zoë", "full");
      assertThat(is.lengths()).isEqualTo(was.lengths());
      assertThat(is.truth().frames()).isEqualTo(was.truth().frames());
      assertThat(is.landmarks()[0]).isEmpty();
      assertThat(is.landmarks()[1]).containsExactly(was.landmarks()[1], within(1e-4f));
      Vector3d root = was.truth().roots()[1];
      assertThat(is.truth().roots()[1].distance(root)).isLessThan(1e-3);
      assertThat(is.camera().project(root).distance(was.camera().project(root))).isLessThan(1e-4);
      for (int bone = 0; bone < Bone.COUNT; bone++) {
        assertThat(
                Motions.degreesBetween(is.truth().world()[1][bone], was.truth().world()[1][bone]))
            .isLessThan(0.05);
      }
    }
  }

  @Test
  void aPartThatWasNotListedIsIgnoredAndThenReplaced() throws IOException {
    Corpus.append(folder, List.of(clip(2)));
    Files.writeString(folder.resolve("part1.npz"), "left by a crash");
    assertThat(Corpus.read(folder)).hasSize(1);
    Corpus.append(folder, List.of(clip(2), clip(2)));
    assertThat(Corpus.read(folder)).hasSize(3);
  }

  @Test
  void damageIsRefusedByName() throws IOException {
    Corpus.append(folder, List.of(clip(2)));
    Path index = folder.resolve("clips.jsonl");
    String line = Files.readString(index);
    Files.writeString(index, line + line);
    assertRefused("clips.jsonl: lists 2 clips");
    Files.writeString(index, line.replace("lengths", "sizes"));
    assertRefused("line 1: lengths must be 5 positive numbers");
    Files.writeString(folder.resolve("part0.npz"), "not a zip");
    assertRefused("part0.npz");
  }

  private void assertRefused(String cause) {
    assertThatThrownBy(() -> Corpus.read(folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }
}
