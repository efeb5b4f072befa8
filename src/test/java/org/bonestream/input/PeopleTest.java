package org.bonestream.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntFunction;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.capture.normalize.LiveNormalizer;
import org.bonestream.capture.normalize.OfflineNormalizer;
import org.bonestream.testing.ReferenceData;
import org.bonestream.testing.WalkSample;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Inferring the layout of keypoints, and tracking people among several detections. */
class PeopleTest {
  @TempDir Path folder;

  /**
   * The walker in pixels, shifted sideways. The last point's confidence is set to {@code tag},
   * which identifies the person.
   */
  private static float[] person(int frame, float shift, float tag) {
    float[] points =
        WalkSample.mapPoints(
            WalkSample.inLayout(Layout.BODY25, WalkSample.pixels(frame)),
            p -> new float[] {p[0] + shift, p[1], 0, 0.9f});
    points[points.length - 1] = tag;
    return points;
  }

  private static Map<String, Set<Float>> tagsByPerformer(List<Frame> frames) {
    Map<String, Set<Float>> tags = new TreeMap<>();
    for (Frame frame : frames) {
      float[] image = ((Frame.Landmarks) frame.data()).image();
      if (image.length > 0) {
        tags.computeIfAbsent(frame.performer(), unused -> new TreeSet<>())
            .add(image[image.length - 1]);
      }
    }
    return tags;
  }

  @ParameterizedTest
  @MethodSource("org.bonestream.capture.Layout#landmarkLayouts")
  void theOrderOfPointsIsTheOneThatMakesABody(Layout layout) throws IOException {
    FileBuilders.openPoseFolder(
        folder.resolve("flat"), i -> List.of(WalkSample.inLayout(layout, WalkSample.pixels(i))));
    FileBuilders.write(
        folder.resolve("deep.npy"),
        FileBuilders.npy(i -> WalkSample.inLayout(layout, WalkSample.world(i)), 3));
    // Someone at a desk: nothing below the chest is seen.
    FileBuilders.openPoseFolder(
        folder.resolve("upper"),
        i ->
            List.of(
                WalkSample.mapPoints(
                    WalkSample.inLayout(layout, WalkSample.pixels(i)),
                    p -> p[1] > WalkSample.pixels(i)[4 * 23 + 1] - 8 ? new float[4] : p)));

    assertThat(ReadResult.cleanly(folder))
        .hasSize(3 * WalkSample.FRAMES)
        .allMatch(frame -> frame.layout() == layout);
  }

  @Test
  void aWrongLayoutFlagIsObeyedWithAWarningOrRefused() throws IOException {
    FileBuilders.openPoseFolder(
        folder, i -> List.of(WalkSample.inLayout(Layout.BODY25B, WalkSample.pixels(i))));

    ReadResult wrong = new ReadResult(new InputSettings(0, "BODY_25"), folder);

    assertThat(wrong.frames.get(0).layout()).isEqualTo(Layout.BODY25);
    assertThat(wrong.warnings).singleElement().asString().contains("do not make a human body");
    assertThat(new ReadResult(new InputSettings(0, "coco18"), folder).failures)
        .singleElement()
        .asString()
        .endsWith("its frames have 25 points, but layout coco18 has 18");
  }

  @Test
  void peopleKeepTheirNamesThroughShufflesCrossingsAndGaps() throws IOException {
    Random random = new Random(1);
    FileBuilders.openPoseFolder(
        folder.resolve("clip"),
        i -> {
          List<float[]> people = new ArrayList<>();
          people.add(person(i, 8 * i, 0.5f));
          people.add(person(i, 356 - 8 * i, 0.6f));
          if (i < 15 || i > 24) {
            people.add(person(i, 700, 0.7f));
          }
          if (i % 20 < 3) {
            people.add(person(i, 1000 + 10 * i, 0.8f));
          }
          Collections.shuffle(people, random);
          return people;
        });

    List<Frame> frames = ReadResult.cleanly(folder.resolve("clip"));

    assertThat(tagsByPerformer(frames))
        .containsOnlyKeys("clip/person1", "clip/person2", "clip/person3");
    assertThat(tagsByPerformer(frames).values())
        .containsExactlyInAnyOrder(Set.of(0.5f), Set.of(0.6f), Set.of(0.7f));
    assertThat(frames).hasSize(3 * WalkSample.FRAMES);
  }

  @Test
  @Tag(ReferenceData.TAG)
  void noneOfNineRealPeopleJumps() {
    Map<String, float[]> before = new HashMap<>();
    for (Frame frame : ReadResult.cleanly(ReferenceData.path("data/openpose/body25_nine_people"))) {
      float[] image = ((Frame.Landmarks) frame.data()).image();
      float[] last = image.length > 0 && image[7] > 0 ? before.put(frame.performer(), image) : null;
      if (last != null) {
        assertThat(Math.hypot(image[4] - last[4], image[5] - last[5]))
            .as("the neck's step in pixels")
            .isLessThan(25);
      }
    }
    assertThat(before).hasSize(9);
  }

  @Test
  void theLayoutFlagAppliesToMessagesThatNameNone() throws IOException {
    String lines =
        FileBuilders.lines(
            i ->
                "{`performer`:`p`,`timestamp_us`:"
                    + i
                    + ",`image`:["
                    + FileBuilders.points(
                        WalkSample.inLayout(Layout.COCO17, WalkSample.image(i)), "[$x,$y,$v]")
                    + "]}");
    Path file = FileBuilders.write(folder.resolve("a.jsonl"), lines);

    assertThat(new ReadResult(new InputSettings(0, "coco17"), file).frames)
        .hasSize(WalkSample.FRAMES)
        .allMatch(frame -> frame.layout() == Layout.COCO17);
    assertThat(ReadResult.of(file).rejects).hasSize(WalkSample.FRAMES);
  }

  @Test
  void aFalseDetectionWhileThePerformerIsUnseenIsNotThem() throws IOException {
    FileBuilders.openPoseFolder(
        folder.resolve("clip"),
        i -> List.of(i / 2 == 10 ? person(i, 600, 0.8f) : person(i, 0, 0.5f)));

    assertThat(tagsByPerformer(ReadResult.cleanly(folder))).isEqualTo(Map.of("clip", Set.of(0.5f)));
  }

  @Test
  void aStaticFragmentOfABodyIsNoPerformer() throws IOException {
    float[] fragment = person(0, 500, 0);
    Arrays.fill(fragment, 16, fragment.length, 0);
    FileBuilders.openPoseFolder(folder.resolve("clip"), i -> List.of(fragment, person(i, 0, 0.5f)));

    assertThat(tagsByPerformer(ReadResult.cleanly(folder))).isEqualTo(Map.of("clip", Set.of(0.5f)));
  }

  @Test
  void rowsAndRecordsOfOneFrameAreItsPeople() throws IOException {
    IntFunction<String> both =
        i ->
            FileBuilders.points(
                person(i / 2, i % 4 % 3 == 0 ? 0 : 300, i % 4 % 3 == 0 ? 0.5f : 0.6f), "$x,$y,$v");
    FileBuilders.write(
        folder.resolve("alphapose.json"),
        "["
            + FileBuilders.joined(
                90,
                ",",
                i ->
                    "{`image_id`:`"
                        + i / 2
                        + ".jpg`,`keypoints`:["
                        + both.apply(i)
                        + "],`box`:[1,2,3,4]}")
            + "]");
    FileBuilders.write(
        folder.resolve("wide.csv"),
        "frame,person,"
            + FileBuilders.points(new float[100], "x$i,y$i,c$i")
            + "\n"
            + FileBuilders.joined(90, "\n", i -> i / 2 + "," + i % 2 + "," + both.apply(i)));
    FileBuilders.write(
        folder.resolve("long.csv"),
        "frame,joint,x,y,score\n"
            + FileBuilders.joined(
                90,
                "\n",
                i ->
                    FileBuilders.points(
                        person(i / 2, i % 2 * 300, i % 2 == 0 ? 0.5f : 0.6f),
                        i / 2 + ",$i,$x,$y,$v",
                        "\n")));

    Map<String, Set<Float>> tags = tagsByPerformer(ReadResult.cleanly(folder));

    assertThat(tags).hasSize(6).allSatisfy((name, personTags) -> assertThat(personTags).hasSize(1));
  }

  @Test
  void openPosesThreeDimensionalPointsAreUsed() throws IOException {
    for (int i = 0; i < WalkSample.FRAMES; i++) {
      String points3d =
          FileBuilders.points(
              WalkSample.inLayout(Layout.BODY25, WalkSample.world(i)), "$x,$y,$z,$v");
      FileBuilders.write(
          folder.resolve(i + "_keypoints.json"),
          FileBuilders.openPose(List.of(person(i, 0, 1)))
              .replace("3d`:[]", "3d`:[" + points3d + "]"));
    }

    Frame.Landmarks first = (Frame.Landmarks) ReadResult.cleanly(folder).get(0).data();

    assertThat(first.world()).isEqualTo(WalkSample.inLayout(Layout.BODY25, WalkSample.world(0)));
    assertThat(first.image()[0]).isEqualTo(WalkSample.pixels(0)[0]);
  }

  @Test
  void mmposesMirroredAxesGiveTheSameBodyAsACamerasDo() throws IOException {
    IntFunction<float[]> camera = i -> WalkSample.inLayout(Layout.H36M17, WalkSample.world(i));
    String instances =
        FileBuilders.list(
            i ->
                "{`frame_id`:"
                    + (i + 1)
                    + ",`instances`:[{`keypoints`:["
                    + FileBuilders.points(
                        WalkSample.mapPoints(
                            camera.apply(i), p -> new float[] {-p[0], p[2], 0.9f - p[1], 1}),
                        "[$x,$y,$z]")
                    + "],`keypoint_scores`:["
                    + FileBuilders.points(camera.apply(i), "$v")
                    + "]}]}");
    String meta =
        "{`keypoint_id2name`:{`0`:`root`},`keypoint_colors`:{`__ndarray__`:["
            + "[51,153,255],".repeat(16)
            + "[0,0,0]]}}";
    Path file =
        FileBuilders.write(
            folder.resolve("results.json"),
            "{`meta_info`:" + meta + ",`instance_info`:" + instances + "}");
    List<Observation> observations = new ArrayList<>();

    OfflineNormalizer.convert(
        ReadResult.cleanly(file), CaptureSettings.DEFAULTS, observations::add, new Findings());

    int wrist = Landmark.LEFT_WRIST.ordinal();
    float[] truth = WalkSample.world(9);
    assertThat(Arrays.copyOfRange(observations.get(9).points(), 3 * wrist, 3 * wrist + 3))
        .containsExactly(
            new float[] {truth[4 * wrist], -truth[4 * wrist + 1], -truth[4 * wrist + 2]},
            within(0.01f));
  }

  @Test
  void namesOfOtherDetectorsGiveTheirLayout() throws IOException {
    String names =
        "Hip RHip RKnee RFoot LHip LKnee LFoot Spine Thorax Neck Head LShoulder LElbow LWrist RShoulder RElbow RWrist";
    String header = names.replaceAll("(\\w+) ?", "$1_x,$1_y,$1_z,");
    Path file =
        FileBuilders.write(
            folder.resolve("a.csv"),
            header
                + "\n"
                + FileBuilders.lines(
                    i ->
                        FileBuilders.points(
                            WalkSample.inLayout(Layout.H36M17, WalkSample.world(i)), "$x,$y,$z")));

    Frame first = ReadResult.cleanly(file).get(0);

    assertThat(first.layout()).isEqualTo(Layout.H36M17);
    assertThat(((Frame.Landmarks) first.data()).world()[4 * 9 + 1])
        .isEqualTo(WalkSample.world(0)[1]);
  }

  @Test
  void anExactlyFlatWorldPoseIsNotTakenForImageLandmarks() throws IOException {
    IntFunction<float[]> flat =
        i ->
            WalkSample.mapPoints(
                WalkSample.inLayout(Layout.H36M17, WalkSample.world(i)),
                p -> new float[] {p[0], p[1], i < 40 ? 0 : p[2], 1});
    FileBuilders.write(folder.resolve("space.npy"), FileBuilders.npy(flat, 3));
    Path imageFile =
        FileBuilders.write(
            folder.resolve("picture.npy"),
            FileBuilders.npy(
                i ->
                    WalkSample.mapPoints(
                        WalkSample.inLayout(Layout.COCO17, WalkSample.pixels(i)),
                        p -> new float[] {p[0], p[1], 0, 1}),
                3));
    LiveNormalizer normalizer = new LiveNormalizer(CaptureSettings.DEFAULTS);

    assertThat(ReadResult.cleanly(folder.resolve("space.npy")))
        .map(frame -> normalizer.convert(frame).depth())
        .containsOnly(Observation.Depth.DETECTED);
    assertThat(ReadResult.cleanly(imageFile))
        .map(frame -> normalizer.convert(frame).depth())
        .containsOnly(Observation.Depth.NONE);
  }

  @Test
  void halpesPointsBecomeBody25() throws IOException {
    float[] coco = WalkSample.inLayout(Layout.COCO17, WalkSample.pixels(0));
    float[] body = WalkSample.inLayout(Layout.BODY25, WalkSample.pixels(0));
    float[] halpe = Arrays.copyOf(coco, 26 * 4);
    int[] rest = {0, 1, 8, 19, 22, 20, 23, 21, 24};
    for (int i = 0; i < rest.length; i++) {
      System.arraycopy(body, 4 * rest[i], halpe, 4 * (17 + i), 4);
    }

    Frame first =
        ReadResult.cleanly(FileBuilders.openPoseFolder(folder, i -> List.of(halpe))).get(0);

    assertThat(((Frame.Landmarks) first.data()).image())
        .isEqualTo(WalkSample.mapPoints(body, p -> new float[] {p[0], p[1], Float.NaN, p[3]}));
  }
}
