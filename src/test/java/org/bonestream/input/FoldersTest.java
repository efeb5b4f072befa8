package org.bonestream.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.message.FrameWriter;
import org.bonestream.skeleton.ArkitJoints;
import org.bonestream.testing.WalkSample;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What belongs together in a tree of files, and what it is called. */
class FoldersTest {

  @TempDir Path folder;

  private static List<float[]> walker(int frame) {
    return List.of(WalkSample.inLayout(Layout.BODY25, WalkSample.pixels(frame)));
  }

  private Path save(String path, String example) throws IOException {
    return FileBuilders.write(folder.resolve(path), FileExample.named(example).bytes());
  }

  private void saveMessages(String path, String camera, int from, int to) throws IOException {
    List<Frame> frames =
        WalkSample.frames(Layout.MEDIAPIPE33, WalkSample::world, null).subList(from, to);
    String lines =
        frames.stream()
            .map(frame -> new Frame("ann", camera, "", frame.timestampUs(), frame.data()))
            .map(frame -> new String(FrameWriter.write(frame), StandardCharsets.UTF_8))
            .collect(Collectors.joining("\n"));
    FileBuilders.write(folder.resolve(path), lines + "\n{`performer`:`ann`,`end`:true}\n");
  }

  @Test
  void performersMirrorTheTreeAndNeverCollide() throws IOException {
    save("a/walk.csv", "named.csv");
    save("a/walk.npy", "world.npy");
    save("b/walk.csv.gz", "packed.csv.gz");
    save("b/clip_1.json", "arrays.json");
    save("b/clip_2.json", "arrays.json");
    FileBuilders.openPoseFolder(folder.resolve("c/run"), FoldersTest::walker);

    assertThat(ReadResult.of(folder).performers())
        .containsExactly("a/walk.csv", "a/walk.npy", "b/clip_1", "b/clip_2", "b/walk", "c/run");
    assertThat(ReadResult.of(folder.resolve("a/walk.csv")).performers()).containsExactly("walk");
    assertThat(
            ReadResult.of(
                    folder.resolve("a/walk.csv"),
                    folder.resolve("b/walk.csv.gz"),
                    folder.resolve("a/../a/walk.csv"))
                .performers())
        .containsExactly("a/walk", "b/walk");
  }

  @Test
  void otherFilesAreSkippedAndBadOnesFailAlone() throws IOException {
    save("good.csv", "named.csv");
    save(".hidden/walk.csv", "named.csv");
    save("out/walk.csv", "named.csv");
    FileBuilders.write(folder.resolve("labels.csv"), "file,label\ngood.csv,walk\n");
    FileBuilders.write(
        folder.resolve("cameras.json"), "{`cam0`:{`matrix`:[[1,0,0],[0,1,0],[0,0,1]]}}");
    FileBuilders.write(folder.resolve("notes.txt"), "Filmed on Monday.\n");
    FileBuilders.write(folder.resolve("video.mp4"), new byte[9]);
    FileBuilders.write(
        folder.resolve("cut.json"), Arrays.copyOf(FileExample.named("arrays.json").bytes(), 9000));
    FileBuilders.write(folder.resolve("empty.npy"), "");

    ReadResult read = ReadResult.of(folder);

    assertThat(read.performers()).containsExactly("good", "out/walk");
    assertThat(read.failures).hasSize(2);
    assertThat(read.notes).filteredOn(note -> note.contains("passed over")).hasSize(4);
    assertThat(
            Inputs.find(
                List.of(folder),
                List.of(folder.resolve("out")),
                InputSettings.DEFAULTS,
                note -> {}))
        .extracting(Recording::performer)
        .containsExactly("cut", "empty", "good");
  }

  @Test
  void foldersNamedAsCamerasAreOneTake() throws IOException {
    for (String name :
        List.of(
            "pose/left_json", "pose/right_json", "b/cam1", "b/cam2", "c/run_json", "c/walk_json")) {
      FileBuilders.openPoseFolder(folder.resolve(name), FoldersTest::walker);
    }

    ReadResult read = ReadResult.of(folder);

    assertThat(read.recordings)
        .extracting(Recording::performer)
        .containsExactly("b", "c/run_json", "c/walk_json", "pose");
    assertThat(read.frames.subList(0, 4))
        .extracting(Frame::camera)
        .containsExactly("cam1", "cam2", "cam1", "cam2");
    assertThat(new ReadResult(new InputSettings(0, "", "apart"), folder.resolve("b")).recordings)
        .hasSize(2);
    assertThat(new ReadResult(new InputSettings(0, "", "together"), folder.resolve("c")).recordings)
        .singleElement()
        .matches(Recording::multiCamera);
  }

  @Test
  void twoVideosFramesInOneFolderAreTwoRecordingsAndABadFrameIsOneReject() throws IOException {
    for (int i = 0; i < 2 * WalkSample.FRAMES; i++) {
      String name = "take%d_%012d_keypoints.json".formatted(1 + i % 2, i / 2);
      FileBuilders.write(
          folder.resolve(name),
          i == 10 || i == 0 ? "{`people`:[{" : FileBuilders.openPose(walker(i / 2)));
    }

    ReadResult read = ReadResult.of(folder);

    assertThat(read.performers()).containsExactly("take1", "take2");
    assertThat(read.frames).hasSize(2 * WalkSample.FRAMES - 1);
    assertThat(read.rejects)
        .hasSize(2)
        .last()
        .asString()
        .startsWith(folder.resolve("take1_000000000005_keypoints.json") + ":1: broken JSON");
  }

  @Test
  void aPerformersCamerasAndConsecutiveFilesAreOneRecording() throws IOException {
    saveMessages("cam0/first.jsonl", "cam0", 0, 20);
    saveMessages("cam0/second.jsonl", "cam0", 20, 45);
    saveMessages("cam1/all.jsonl", "cam1", 0, 45);

    ReadResult read = ReadResult.of(folder);

    assertThat(read.recordings).singleElement().matches(Recording::multiCamera);
    assertThat(
            read.frames.stream().filter(frame -> !frame.isEnd()).map(Frame::timestampUs).toList())
        .hasSize(90)
        .isSorted();
    assertThat(read.frames).allMatch(frame -> frame.take().isEmpty() && !frame.camera().isEmpty());
  }

  @Test
  void aPerformersFilesOfTheSameTimesAreSeparateTakes() throws IOException {
    for (String take : List.of("a", "b")) {
      saveMessages(take + "_cam0.jsonl", "cam0", 0, 45);
      saveMessages(take + "_cam1.jsonl", "cam1", 0, 45);
    }

    ReadResult read = ReadResult.of(folder);

    assertThat(read.recordings).hasSize(2).allMatch(Recording::multiCamera);
    assertThat(read.frames.stream().filter(frame -> !frame.isEnd()).map(Frame::take).distinct())
        .hasSize(2);
  }

  @Test
  void twoArraysAreSixSensors() throws IOException {
    FileBuilders.write(
        folder.resolve("walk/acc.npy"), FileBuilders.npy("<f4", false, i -> i, 5, 6, 3));
    Path orientations =
        FileBuilders.write(
            folder.resolve("walk/ori.npy"), FileBuilders.npy("<f8", true, i -> i, 5, 6, 3, 3));

    Frame last = ReadResult.cleanly(folder).get(4);

    Frame.Inertial sensors = (Frame.Inertial) last.data();
    assertThat(last.performer()).isEqualTo("walk");
    assertThat(last.timestampUs()).isEqualTo(66_667);
    assertThat(sensors.accelerations()).hasSize(18).startsWith(72, 73);
    assertThat(sensors.orientations()).hasSize(54).startsWith(4, 94, 184, 34);
    FileBuilders.write(orientations, FileBuilders.npy("<f4", false, i -> i, 4, 6, 3, 3));
    assertThat(ReadResult.of(folder).failures)
        .containsExactly(orientations + ": 4 frames of orientations, but 5 of accelerations");
  }

  @Test
  void theRecordersRowMajorMatricesBecomeColumnMajor() throws IOException {
    String matrix = "[0,-1,0,1, 1,0,0,2, 0,0,1,3, 0,0,0,1]";
    String joints =
        ArkitJoints.NAMES.stream()
            .skip(1)
            .map(name -> "`" + name + "`:" + matrix)
            .collect(Collectors.joining(","));
    for (int i = 0; i < 4; i++) {
      String body =
          "`isTracked`:"
              + (i != 2)
              + ",`estimatedScaleFactor`:0.5,`bodyAnchor`:"
              + matrix
              + ","
              + joints;
      FileBuilders.write(
          folder.resolve("frame_%05d.json".formatted(i)),
          "{`frame_index`:%d,`time`:%s,`cameraPoseARFrame`:%s,`bodyData`:{%s}}"
              .formatted(i, 100 + i * 0.05, matrix, i == 0 ? "" : body));
    }

    List<Frame> frames = ReadResult.cleanly(folder);

    assertThat(frames)
        .extracting(Frame::timestampUs)
        .containsExactly(100_050_000L, 100_100_000L, 100_150_000L);
    Frame.Joints first = (Frame.Joints) frames.get(0).data();
    assertThat(first.anchor()).containsExactly(0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 1, 2, 3, 1);
    assertThat(first.joints()).hasSize(91 * 16).startsWith(1, 0, 0, 0).endsWith(0.5f, 1, 1.5f, 1);
    assertThat(((Frame.Joints) frames.get(1).data()).joints()).isEmpty();
  }
}
