package org.bonestream.export.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.export.Motions;
import org.bonestream.export.TakeSource;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.testing.Ffmpeg;
import org.bonestream.testing.SampleFrames;
import org.bonestream.video.Footage;
import org.bonestream.video.ImageStream;
import org.bonestream.video.RgbImage;
import org.bonestream.video.VideoFile;
import org.joml.Vector2d;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Overlays of a known motion, as seen by known cameras, decoded again. */
class OverlayTest {
  private static final int WIDTH = 320;
  private static final int HEIGHT = 240;
  private static final int FRAMES = 45;

  /** Its field of view is 74°, where the overlay assumes 60°. */
  private static final double FOCAL_PX = 265;

  private static final Map<Landmark, Bone> JOINTS = new TreeMap<>();

  static {
    for (String side : List.of("LEFT_", "RIGHT_")) {
      Map.of(
              "SHOULDER",
              "UPPER_ARM",
              "ELBOW",
              "LOWER_ARM",
              "WRIST",
              "HAND",
              "HIP",
              "UPPER_LEG",
              "KNEE",
              "LOWER_LEG",
              "ANKLE",
              "FOOT")
          .forEach(
              (landmark, bone) ->
                  JOINTS.put(Landmark.valueOf(side + landmark), Bone.valueOf(side + bone)));
    }
  }

  @TempDir Path folder;
  private final Findings findings = new Findings();
  private final Motion motion = Motions.of(Skeleton.STANDARD, FRAMES, frame -> pose(frame / 30.0));

  /** The left arm waves, and the body travels. */
  private static Pose pose(double seconds) {
    Pose pose =
        Motions.pose(
            Map.of(
                Bone.LEFT_UPPER_ARM, Motions.rotation(50 * Math.sin(6 * seconds), 0, 0, 1),
                Bone.RIGHT_LOWER_ARM, Motions.rotation(50, 0, 1, 0),
                Bone.RIGHT_UPPER_LEG, Motions.rotation(-30, 1, 0, 0)));
    pose.root()[0] = (float) (0.4 * seconds);
    Arrays.fill(pose.confidence(), 1);
    return pose;
  }

  /** As shares of the picture, for a hand-held camera that circles, rolls and sways. */
  private static Vector2d seen(Bone bone, double seconds, double heading) {
    Vector3d point =
        Skeleton.STANDARD
            .positions(pose(seconds))[bone.ordinal()]
            .sub(0.3, 1, 0)
            .rotateY(heading + 0.15 * seconds)
            .rotateX(0.2)
            .rotateZ(0.1)
            .add(0.15 * Math.sin(4 * seconds), 0, -3);
    return new Vector2d(
        0.5 - FOCAL_PX * point.x / point.z / WIDTH, 0.5 + FOCAL_PX * point.y / point.z / HEIGHT);
  }

  private static Frame frame(
      String camera, long timeUs, double heading, long lateUs, boolean mirror) {
    float[] image = new float[4 * 33];
    Arrays.fill(image, Float.NaN);
    JOINTS.forEach(
        (landmark, bone) -> {
          Vector2d at = seen(bone, (double) timeUs / 1e6, heading);
          int index = mirror ? Landmark.opposite(landmark.ordinal()) : landmark.ordinal();
          System.arraycopy(
              new float[] {(float) (mirror ? 1 - at.x : at.x), (float) at.y, 0, 1},
              0,
              image,
              4 * index,
              4);
        });
    return new Frame(
        "p",
        camera,
        "",
        timeUs + lateUs,
        new Frame.Landmarks(Layout.MEDIAPIPE33, Frame.ABSENT, image, WIDTH, HEIGHT));
  }

  private Path write(Motion take, List<Frame> frames, Map<String, Footage> footage, boolean mirror)
      throws IOException {
    Path file = Files.createTempFile(folder, "overlay", ".mp4");
    try (OutputStream out = Files.newOutputStream(file)) {
      // As by default, the lens is not given, and the solve finds it.
      findings.metric("field_of_view_deg", 60);
      OverlayWriter.write(
          take,
          new TakeSource(frames, footage, new CaptureSettings(mirror, "", "", ""), 0, findings),
          out);
    }
    return file;
  }

  /** Returns the images' times. */
  private static List<Long> play(Path file, Consumer<RgbImage> viewer) {
    List<Long> times = new ArrayList<>();
    try (ImageStream images = new VideoFile(file.toString()).from(0).open()) {
      for (RgbImage image = images.next(); image != null; image = images.next()) {
        times.add(image.timestampUs());
        viewer.accept(image);
      }
    }
    return times;
  }

  /** Whether a pixel within 3 of this place in a panel has about this colour. */
  private static boolean shows(RgbImage image, int panel, Vector2d share, int color) {
    int x = (int) ((panel + share.x) * image.height() * WIDTH / HEIGHT);
    int y = (int) (share.y * image.height());
    return IntStream.range(0, 49)
        .anyMatch(
            i ->
                IntStream.range(0, 3)
                    .allMatch(
                        channel ->
                            Math.abs(
                                    image.value(x + i % 7 - 3, y + i / 7 - 3, channel)
                                        - ((color >> (16 - 8 * channel)) & 0xff))
                                < 50));
  }

  private static void assertArms(RgbImage image, int panel, double heading, boolean mirror) {
    double seconds = (double) image.timestampUs() / 1e6;
    Map.of(
            Bone.LEFT_LOWER_ARM,
            StickFigure.LEFT_COLOR,
            Bone.LEFT_HAND,
            StickFigure.LEFT_COLOR,
            Bone.RIGHT_HAND,
            StickFigure.RIGHT_COLOR,
            Bone.RIGHT_LOWER_LEG,
            StickFigure.RIGHT_COLOR)
        .forEach(
            (bone, color) -> {
              Vector2d at = seen(bone, seconds, heading);
              assertThat(shows(image, panel, mirror ? at.set(1 - at.x, at.y) : at, color))
                  .as("%s at %.2f s", bone, seconds)
                  .isTrue();
            });
  }

  @Test
  void theSkeletonLiesOnTheVideoOfAHandHeldCameraAtItsOwnTimes() throws Exception {
    Path video =
        Ffmpeg.run(
            "-f lavfi -i color=0x208020:size=320x240:rate=60 -vf select=lt(mod(n\\,9)\\,2) -t 1.45 -fps_mode passthrough -c:v mpeg4",
            folder.resolve("uneven.mp4"));
    List<Long> times = play(video, image -> {});
    List<Frame> frames = times.stream().map(us -> frame("", us, 2.6, 0, false)).toList();
    Map<String, Footage> footage = Map.of("", new VideoFile(video.toString()));
    Path overlay = write(motion, frames, footage, false);
    assertThat(
            play(
                overlay,
                image -> {
                  assertArms(image, 0, 2.6, false);
                  assertThat(shows(image, 0, new Vector2d(0.05, 0.9), 0x208020)).isTrue();
                }))
        .hasSize(20)
        .isEqualTo(times);
    assertThat(findings.notes()).isEmpty();
    assertThat(write(motion, frames, footage, false)).hasSameBinaryContentAs(overlay);
  }

  @Test
  void eachMirroredCameraHasItsPanelAndItsClockOffset() throws Exception {
    List<Frame> frames = new ArrayList<>();
    for (int i = 0; i < FRAMES; i++) {
      frames.add(frame("a", SampleFrames.us(i), 0.3, 0, true));
      frames.add(frame("b", SampleFrames.us(i), -0.6, 200_000, true));
    }
    frames.sort(Comparator.comparingLong(Frame::timestampUs));
    findings.cameraMetric("b", "offset_ms", 200);
    assertThat(
            play(
                write(motion, frames, Map.of(), true),
                image -> {
                  assertArms(image, 0, 0.3, true);
                  assertArms(image, 1, -0.6, true);
                }))
        .hasSize(FRAMES);
    assertThat(findings.notes()).singleElement().asString().contains("no picture behind");
  }

  @Test
  void aWrongLimbIsDrawnWhereItWasSolvedAndNotWhereItWasSeen() throws Exception {
    Motion stiff =
        Motions.of(
            Skeleton.STANDARD,
            10,
            frame -> {
              Pose pose = pose(frame / 30.0);
              Pose.store(
                  Motions.rotation(-70, 0, 0, 1), pose.rotations(), Bone.LEFT_UPPER_ARM.ordinal());
              return pose;
            });
    List<Frame> frames =
        IntStream.range(0, 10).mapToObj(i -> frame("", SampleFrames.us(i), 0, 0, false)).toList();
    assertThat(
            play(
                write(stiff, frames, Map.of(), false),
                image -> {
                  Vector2d wrist = seen(Bone.LEFT_HAND, (double) image.timestampUs() / 1e6, 0);
                  assertThat(shows(image, 0, wrist, StickFigure.LEFT_COLOR)).isFalse();
                }))
        .hasSize(10);
  }

  @Test
  void withoutImageLandmarksItShowsTheFrontAndTheSide() throws Exception {
    Motion brief = Motions.of(List.of(pose(0), pose(0)));
    assertThat(
            play(
                write(brief, List.of(), Map.of(), false),
                // The performer faces the viewer, so their left arm is on the right of the first
                // panel.
                image ->
                    assertThat(
                            IntStream.range(0, image.height())
                                .anyMatch(
                                    y ->
                                        image.value(image.width() * 3 / 8, y, 0) > 200
                                            && image.value(image.width() * 3 / 8, y, 2) < 90))
                        .isTrue()))
        .hasSize(2);
    assertThat(findings.notes()).singleElement().asString().contains("front and the side");
  }

  @Test
  void panelsFillAnOverlayOfAUsualSize() {
    for (double aspect : new double[] {0.001, 9 / 16.0, 1, 16 / 9.0, 500}) {
      for (int cameras = 1; cameras <= 8; cameras++) {
        List<Double> aspects = new ArrayList<>(Collections.nCopies(cameras, aspect));
        aspects.add(0.8);
        PanelLayout layout = PanelLayout.of(aspects, 2160);
        assertThat(layout.width()).isEven().isLessThanOrEqualTo(1920);
        assertThat(layout.height()).isEven().isBetween(320, 1080);
        assertThat(layout.places().stream().mapToInt(place -> place.width() * place.height()).sum())
            .isEqualTo(layout.width() * layout.height());
      }
    }
  }
}
