package org.bonestream.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.bonestream.capture.Frame;
import org.bonestream.detect.DetectedFrame;
import org.bonestream.detect.DetectedPose;
import org.bonestream.detect.Detections;
import org.bonestream.input.raw.InputFiles;
import org.bonestream.testing.SampleFrames;
import org.bonestream.video.Damage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which videos and pictures of a folder are recordings. Finding them opens no decoder. */
class VideoSearchTest {
  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  private Path video(String name) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.write(folder.resolve(name), new byte[] {0, 0, 0, 8, 'f', 't', 'y', 'p'});
  }

  private List<Integer> videoCounts(Path... inputs) {
    return Inputs.find(List.of(inputs), InputSettings.DEFAULTS, notes::add).stream()
        .map(recording -> recording.videos().size())
        .toList();
  }

  @Test
  void videosNamedAsCamerasAreOneTake() throws IOException {
    for (String name : List.of("cam1.mp4", "cam2.MOV", "jump.webm")) {
      video(name);
    }
    assertThat(videoCounts(folder)).containsExactlyInAnyOrder(2, 1);
  }

  /** Only the header of a PNG. */
  private void pictures(String pattern, int count, IntUnaryOperator width) throws IOException {
    for (int i = 1; i <= count; i++) {
      Path file = folder.resolve(pattern.formatted(i));
      Files.createDirectories(file.getParent());
      Files.write(
          file,
          ByteBuffer.allocate(24)
              .putInt(0x89504e47)
              .putInt(16, width.applyAsInt(i))
              .putInt(20, 48)
              .array());
    }
  }

  private void landmarks(String name) throws IOException {
    SampleFrames.write(folder.resolve(name), SampleFrames.take("p", 0, 3));
  }

  @ParameterizedTest
  @CsvSource({
    "squat/cam0.mp4, squat/cam0.jsonl, false",
    "walk.mov, Walk_landmarks.jsonl, false",
    "walk.mp4, results/walk/mediapipe.jsonl, false",
    "a/IMG_7.mov, a/landmarks.jsonl, false",
    "a/cam0.mp4, a/holistic.jsonl, false",
    "s/synchronized_videos/Cam1_synchronized.mp4, s/output_data/mediapipe_body_3d_xyz.jsonl, false",
    "s/calibration/intrinsics/board.mp4, s/pose/cam01.jsonl, false",
    "run.mp4, walk.jsonl, true",
    "walk2.mp4, walk.jsonl, true",
    "walk_2.mp4, walk_1.jsonl, true",
    "take1/cam0.mp4, take2/cam0.jsonl, true",
    "new/jump.mp4, landmarks.jsonl, true",
    "jump.mp4, old/data/walk.jsonl, true"
  })
  void onlyTheLikelySourceOfLandmarksIsPassedOver(String video, String landmarks, boolean used)
      throws IOException {
    video(video);
    landmarks(landmarks);
    assertThat(videoCounts(folder).contains(1)).isEqualTo(used);
    assertThat(notes).hasSize(used ? 0 : 1);
  }

  @Test
  void theOtherCamerasOfASourceArePassedOverWithIt() throws IOException {
    video("cam0.mp4");
    video("cam1.mp4");
    landmarks("cam0.jsonl");
    assertThat(videoCounts(folder)).containsExactly(0);
  }

  @Test
  void foldersOfPicturesAreCamerasByTheirNames() throws IOException {
    pictures("take/cam1/%04d.png", 40, i -> 64);
    pictures("take/cam2/IMG_%d.JPG", 40, i -> 64);
    pictures("take/cam2/thumb%d.jpg", 2, i -> 64);
    pictures("jump/%d.png", 40, i -> 64);
    landmarks("walk.jsonl");
    assertThat(Inputs.find(List.of(folder), InputSettings.DEFAULTS, notes::add))
        .extracting(recording -> recording.performer() + recording.footage().keySet())
        .containsExactly("jump[]", "take[cam1, cam2]", "walk[]");
    assertThat(videoCounts(folder)).containsExactly(1, 2, 0);
  }

  @Test
  void picturesThatOnlyLieAboutAreOtherFiles() throws IOException {
    landmarks("walk.jsonl");
    pictures("plot%d.png", 40, i -> 64);
    pictures("figures/%d.png", 5, i -> 64);
    pictures("photos/%d.png", 40, i -> 64 + i);
    pictures("avatar/textures/%d.png", 40, i -> 64);
    pictures("model/skin%d.png", 40, i -> 64);
    Files.writeString(folder.resolve("model/model.gltf"), "{}");
    assertThat(videoCounts(folder)).containsExactly(0);
    assertThat(notes).containsExactly("166 files of other kinds passed over (.gltf, .png)");
    assertThat(videoCounts(folder.resolve("figures"))).containsExactly(1);
  }

  @Test
  void picturesAreTimedByTheirNumbersAndTheNotesNameNoFields() throws IOException {
    pictures("f%d.png", 40, i -> 64);
    Files.delete(folder.resolve("f11.png"));
    InputSettings settings = new InputSettings(25, "");
    Recording recording = Inputs.find(List.of(folder), settings, notes::add).get(0);
    assertThat(recording.files().subList(8, 11))
        .map(InputFiles::name)
        .containsExactly("f9.png", "f10.png", "f12.png");
    // Nothing is decoded: the detections are the sample's, at the times that the footage gives.
    Detections boxer =
        (segment, out, unused) -> {
          assertThat(segment.fromUs()).isEqualTo(40_000);
          for (int i = 0; i < 39; i++) {
            Frame.Landmarks seen = (Frame.Landmarks) SampleFrames.boxer(i);
            out.accept(
                new DetectedFrame(
                    40_000L * (i + 1),
                    64,
                    48,
                    List.of(new DetectedPose(seen.world(), seen.image()))));
          }
          return new Damage(1, "f3.png: broken");
        };
    ReadResult read = ReadResult.of();
    recording.with(boxer).read(settings, read);
    assertThat(read.notes).containsExactly("25 fps, from --fps");
    assertThat(read.warnings).containsExactly("1 picture left out: f3.png: broken");
  }

  @Test
  void aProjectsLandmarksAreUsedAndNotTheVideosThatTheyCameFrom() throws IOException {
    Path video = video("videos/cam1.mp4");
    SampleFrames.write(folder.resolve("pose/cam1.jsonl"), SampleFrames.take("p", 0, 3));
    assertThat(videoCounts(folder)).containsExactly(0);
    assertThat(notes).singleElement().asString().contains("1 video passed over");
    assertThat(videoCounts(video.getParent())).containsExactly(1);
    assertThat(videoCounts(folder, video)).containsExactlyInAnyOrder(0, 1);
  }
}
