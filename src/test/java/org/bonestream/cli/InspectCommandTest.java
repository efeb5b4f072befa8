package org.bonestream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.cli.console.ExitStatus;
import org.bonestream.testing.ReferenceData;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InspectCommandTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int inspect(String... inputs) {
    String[] args = Stream.concat(Stream.of("inspect"), Stream.of(inputs)).toArray(String[]::new);
    return Main.commandLine(args)
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .execute(args);
  }

  @Test
  void printsWhatWasConcludedAndAssumed() {
    assertThat(inspect("samples/boxing")).isEqualTo(ExitStatus.ALL_DONE);
    assertThat(out.toString())
        .contains(
            "metres, y down",
            "640x480",
            "not mirrored (--mirror",
            "performer boxing, camera cam0: ",
            "mediapipe33",
            "30.00 a second");
  }

  @Test
  void timestampsInAnotherUnitAreRejected(@TempDir Path folder) throws IOException {
    List<Frame> frames =
        SampleFrames.take("p", 0, 5).stream()
            .map(frame -> new Frame("p", "", "", frame.timestampUs() / 1000, frame.data()))
            .toList();
    assertThat(inspect(SampleFrames.write(folder.resolve("ms.jsonl"), frames).toString()))
        .isEqualTo(ExitStatus.NOTHING_DONE);
    assertThat(err.toString()).hasLineCount(1).contains("ms.jsonl", "timestamp_us", "milliseconds");
    assertThat(out.toString()).contains("rejected: 5");
  }

  @Test
  void theStatusSaysHowMuchCouldBeRead() {
    assertThat(inspect("missing.csv")).isEqualTo(ExitStatus.NOTHING_DONE);
    assertThat(err.toString())
        .isEqualToIgnoringNewLines("error: missing.csv: no such file or folder");
    assertThat(inspect("missing.csv", "samples/boxing")).isEqualTo(ExitStatus.SOME_REJECTED);
  }

  @Tag(ReferenceData.TAG)
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          h36m/mhformer_turning.npz|1184 frames of h36m17|metres, y down
          h36m/video2bvh_zup_mm.npy|900 frames of h36m17|millimetres, z up
          h36m/videopose3d_camera_walk.npy|300 frames of h36m17|metres, y down
          imu/transpose_example|1760 frames of imu6|60 fps
          mediapipe/freemocap_wide_mm_sit_to_stand.csv|361 frames|millimetres, y down
          mediapipe/freemocap_wide_mm_squat.csv|235 frames|millimetres, z up
          mediapipe/image_33x3.npy|300 frames|as shares
          mediapipe/image_33x4_workout.npy|300 frames|nobody is in 14
          mediapipe/image_arrays_of_objects.json|300 frames|shaped like 720x1280
          mediapipe/image_long_2d_only_fencing.csv|299 frames|no depth
          mediapipe/image_wide_one_based_fencing.csv|300 frames of mediapipe33|as shares
          mediapipe/pixels_headerless_y_up.txt|327 frames|, y up
          mediapipe/pixels_squats_arrays.json|65 frames|in pixels
          mediapipe/world_and_image_python_heart_gesture.json|189 frames|29.97 fps
          mediapipe/world_floor_origin_dance.json|300 frames|in milliseconds
          mediapipe/world_keypoints3d_dance.json|49 frames|14 fps
          mediapipe/world_long_squat.csv|216 frames|54.39 fps
          mediapipe/world_squats_arrays.json|65 frames|metres, y down
          multicam/pose2sim_balancing/pose|100 frames of body25b|4 cameras
          openpose/body25_kick_with_dropouts|dropouts: 85 frames of body25 |detections left out
          openpose/body25_nine_people|person9: 90 frames of body25 |9 people
          openpose/body25_one_person_march|120 frames of body25 |no depth
          openpose/coco18_one_person|90 frames of coco18|in pixels
          """)
  void realFilesAreUnderstood(String file, String frames, String conclusion) {
    assertThat(inspect(ReferenceData.path("data/" + file).toString()))
        .isEqualTo(ExitStatus.ALL_DONE);
    assertThat(out.toString()).contains(frames, conclusion).doesNotContain("warning");
  }
}
