package org.bonestream.solve;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.common.state.StateIo;
import org.bonestream.settings.Settings;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.testing.InProcessConverter;
import org.bonestream.testing.WalkSample;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A visibility that is 0 throughout is read as not given. */
class ZeroVisibilityTest {
  @TempDir Path folder;

  private static float[] withVisibility(float[] points, float visibility) {
    return WalkSample.mapPoints(points, p -> new float[] {p[0], p[1], p[2], visibility});
  }

  private static List<Frame> walk(Layout layout, float visibility) {
    return WalkSample.frames(
        layout,
        i -> withVisibility(WalkSample.inLayout(layout, WalkSample.world(i)), visibility),
        i -> withVisibility(WalkSample.inLayout(layout, WalkSample.image(i)), visibility));
  }

  private static InProcessConverter.Take solve(List<Frame> frames, String smoothing) {
    return InProcessConverter.solve(frames, InProcessConverter.settings("--smoothing", smoothing));
  }

  /** Solves as the job does, with a restore before each frame. */
  private static List<Pose> live(List<Frame> frames) throws IOException {
    SolveConfig config = Settings.DEFAULTS.solveConfig();
    List<Pose> poses = new ArrayList<>();
    LiveChain chain = new LiveChain(config, SourceKind.LANDMARKS);
    for (Frame frame : frames) {
      chain = StateIo.restore(new LiveChain(config, SourceKind.LANDMARKS), StateIo.save(chain));
      chain.accept(frame, poses::add);
    }
    return poses;
  }

  private static void assertSamePoses(List<Pose> actual, List<Pose> expected) {
    assertThat(actual).hasSize(WalkSample.FRAMES);
    assertThat(actual.get(0).rotations()).isNotEqualTo(actual.get(40).rotations());
    for (int i = 0; i < actual.size(); i++) {
      assertThat(actual.get(i).rotations()).isEqualTo(expected.get(i).rotations());
    }
  }

  static Stream<Layout> layouts() {
    return Stream.of(Layout.values()).filter(Layout::hasLandmarks);
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void inEveryLayoutLiveAndOffline(Layout layout) throws IOException {
    InProcessConverter.Take zeros = solve(walk(layout, 0), "offline");
    InProcessConverter.Take none = solve(walk(layout, Float.NaN), "offline");
    assertSamePoses(zeros.poses(), none.poses());
    assertThat(zeros.findings().notes()).anyMatch(note -> note.contains("0 throughout"));
    assertThat(none.findings().notes()).noneMatch(note -> note.contains("0 throughout"));
    assertSamePoses(live(walk(layout, 0)), live(walk(layout, Float.NaN)));
  }

  @Test
  void whenOnlyTheWorldLandmarksLackIt() {
    assertSamePoses(
        solve(
                WalkSample.frames(
                    Layout.MEDIAPIPE33,
                    i -> withVisibility(WalkSample.world(i), 0),
                    WalkSample::image),
                "offline")
            .poses(),
        solve(
                WalkSample.frames(
                    Layout.MEDIAPIPE33,
                    i -> withVisibility(WalkSample.world(i), Float.NaN),
                    WalkSample::image),
                "offline")
            .poses());
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void butALostFrameStaysLost(Layout layout) throws IOException {
    List<Frame> frames = new ArrayList<>(walk(layout, 1));
    List<Frame> lost = walk(layout, 0);
    IntStream.concat(IntStream.range(0, 10), IntStream.range(25, 45))
        .forEach(i -> frames.set(i, lost.get(i)));
    int thigh = Bone.LEFT_UPPER_LEG.ordinal();
    for (String smoothing : List.of("offline", "live")) {
      InProcessConverter.Take take = solve(frames, smoothing);
      assertThat(List.of(2, 20, 40))
          .map(i -> take.poses().get(i).confidence()[thigh] >= Pose.MIN_MEASURED_CONFIDENCE)
          .containsExactly(false, true, false);
      assertThat(take.findings().notes()).noneMatch(note -> note.contains("0 throughout"));
    }
    assertThat(live(frames).get(40).confidence()[thigh]).isLessThan(Pose.MIN_MEASURED_CONFIDENCE);
  }

  /**
   * Each file is a header, and then a line for each frame with the walk's pixels in COCO's order.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
   four.csv   | %s                                     | %s,%s,0,V
   three.csv  | %s                                     | %s,%s,V
   named.json | {"keypoints":[%s]}                     | {"x":%s,"y":%s,"score":V}
   open.json  | {"people":[{"pose_keypoints_2d":[%s]}]} | %s,%s,V
   two.json   | {"people":[{"id":1,"keypoints":[%1$s]},{"id":2,"keypoints":[%1$s]}]} | {"x":%s,"y":%s,"score":V}
   """)
  void inFiles(String name, String line, String point) throws IOException {
    List<List<InProcessConverter.Take>> takes = new ArrayList<>();
    for (String visibility : List.of("0", "1")) {
      StringBuilder text = new StringBuilder();
      for (int frame = 0; frame < WalkSample.FRAMES; frame++) {
        float[] pixels = WalkSample.inLayout(Layout.COCO17, WalkSample.pixels(frame));
        List<String> points =
            IntStream.range(0, Layout.COCO17.count())
                .mapToObj(
                    i -> point.replace("V", visibility).formatted(pixels[4 * i], pixels[4 * i + 1]))
                .toList();
        text.append(line.formatted(String.join(",", points))).append('\n');
      }
      Path file = Files.writeString(folder.resolve(visibility + name), text);
      takes.add(InProcessConverter.convert(file, "--out", folder.resolve("out")));
    }
    assertThat(takes.get(0)).hasSameSizeAs(takes.get(1));
    assertSamePoses(takes.get(0).get(0).poses(), takes.get(1).get(0).poses());
  }
}
