package org.bonestream.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.settings.Settings;
import org.bonestream.skeleton.Bone;
import org.bonestream.testing.InProcessConverter;
import org.bonestream.testing.SampleFrames;
import org.bonestream.testing.WalkSample;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Sends {@link WalkSample} in each landmark layout through messages, the file readers and the
 * solver. A new constant of {@link Layout} is covered without any change here.
 */
@ParameterizedClass
@MethodSource("org.bonestream.capture.Layout#landmarkLayouts")
class EveryLayoutTest {
  /** A limb of the left side, as two landmarks and as the two bones that start at them. */
  private record Limb(Landmark from, Landmark to, Bone bone, Bone child) {}

  private static final List<Limb> LIMBS =
      List.of(
          new Limb(
              Landmark.LEFT_SHOULDER,
              Landmark.LEFT_ELBOW,
              Bone.LEFT_UPPER_ARM,
              Bone.LEFT_LOWER_ARM),
          new Limb(Landmark.LEFT_ELBOW, Landmark.LEFT_WRIST, Bone.LEFT_LOWER_ARM, Bone.LEFT_HAND),
          new Limb(Landmark.LEFT_HIP, Landmark.LEFT_KNEE, Bone.LEFT_UPPER_LEG, Bone.LEFT_LOWER_LEG),
          new Limb(Landmark.LEFT_KNEE, Landmark.LEFT_ANKLE, Bone.LEFT_LOWER_LEG, Bone.LEFT_FOOT));

  private final Layout layout;

  @TempDir Path folder;

  EveryLayoutTest(Layout layout) {
    this.layout = layout;
  }

  @Test
  void messagesKeepTheLayoutAndItsPoints() throws IOException {
    List<Frame> frames = WalkSample.frames(layout, this::world, this::keypoints);

    Path file = SampleFrames.write(folder.resolve("walk.jsonl"), frames);

    assertThat(ReadResult.cleanly(file))
        .usingRecursiveComparison()
        .withEqualsForType(Arrays::equals, float[].class)
        .isEqualTo(frames);
  }

  @Test
  void anArrayIsRecognizedByItsPointsOrByTheFlag() throws IOException {
    Path file = FileBuilders.write(folder.resolve("walk.npy"), FileBuilders.npy(this::world, 4));

    assertIsTheWalk(ReadResult.cleanly(file));
    assertIsTheWalk(new ReadResult(new InputSettings(0, layout.label()), file).frames);
  }

  @Test
  void aTableIsRecognizedByTheNamesOfItsColumns() throws IOException {
    String header =
        FileBuilders.joined(
            layout.count(),
            ",",
            point ->
                "%1$s_x,%1$s_y,%1$s_z,%1$s_v".formatted(Landmark.ALL.get(layout.landmark(point))));
    String rows = FileBuilders.lines(i -> FileBuilders.points(world(i), FileBuilders.POINT_CELLS));

    assertIsTheWalk(
        ReadResult.cleanly(FileBuilders.write(folder.resolve("walk.csv"), header + "\n" + rows)));
  }

  @Test
  void solvedLimbsFollowTheWorldLandmarks() throws IOException {
    Path file = FileBuilders.write(folder.resolve("walk.npy"), FileBuilders.npy(this::world, 4));

    // MediaPipe's own depth is biased, and under that name the pose model corrects it.
    assertLimbsFollow(file, WalkSample::world, 1, layout == Layout.MEDIAPIPE33 ? 14 : 10);
  }

  @Test
  void solvedLimbsFollow2dKeypointsInTheImagePlane() throws IOException {
    FileBuilders.openPoseFolder(folder, i -> List.of(keypoints(i)));

    assertLimbsFollow(folder, WalkSample::pixels, 0, 5);
  }

  private float[] world(int frame) {
    return WalkSample.inLayout(layout, WalkSample.world(frame));
  }

  private float[] keypoints(int frame) {
    return WalkSample.mapPoints(
        WalkSample.inLayout(layout, WalkSample.pixels(frame)),
        p -> new float[] {p[0], p[1], Float.NaN, p[3]});
  }

  private void assertIsTheWalk(List<Frame> frames) {
    assertThat(ReadResult.contents(frames))
        .isEqualTo(ReadResult.contents(WalkSample.frames(layout, this::world, null)));
  }

  /**
   * Solves the input, and checks each limb's mean angle to the MediaPipe landmarks that it was made
   * from.
   *
   * @param depthWeight 1 to compare directions in space, and 0 to compare them in the image plane
   */
  private void assertLimbsFollow(
      Path input, IntFunction<float[]> landmarks, double depthWeight, double maxDegrees) {
    InProcessConverter.Take take =
        InProcessConverter.solve(ReadResult.cleanly(input), Settings.DEFAULTS);
    assertThat(take.poses()).hasSize(WalkSample.FRAMES);
    List<Limb> limbs = LIMBS.stream().filter(limb -> has(limb.from()) && has(limb.to())).toList();
    assertThat(limbs).isNotEmpty();
    for (Limb limb : limbs) {
      double sum = 0;
      for (int i = 0; i < WalkSample.FRAMES; i++) {
        Vector3d[] joints = take.motion().skeleton().positions(take.poses().get(i));
        Vector3d solved =
            new Vector3d(joints[limb.child().ordinal()]).sub(joints[limb.bone().ordinal()]);
        float[] points = landmarks.apply(i);
        Vector3d measured = point(points, limb.to()).sub(point(points, limb.from()));
        // MediaPipe's y and z are opposite to those of model space.
        sum += solved.mul(1, 1, depthWeight).angle(measured.mul(1, -1, -depthWeight));
      }
      assertThat(Math.toDegrees(sum / WalkSample.FRAMES))
          .as("%s, in degrees", limb.bone())
          .isLessThan(maxDegrees);
    }
  }

  private boolean has(Landmark landmark) {
    return IntStream.range(0, layout.count())
        .anyMatch(i -> layout.landmark(i) == landmark.ordinal());
  }

  private static Vector3d point(float[] points, Landmark landmark) {
    int at = Frame.Landmarks.STRIDE * landmark.ordinal();
    return new Vector3d(points[at], points[at + 1], points[at + 2]);
  }
}
