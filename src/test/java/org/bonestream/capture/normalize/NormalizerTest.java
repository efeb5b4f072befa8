package org.bonestream.capture.normalize;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.testing.WalkSample;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class NormalizerTest {
  private static final int WRIST = Landmark.LEFT_WRIST.ordinal();

  private final Findings findings = new Findings();

  private List<Observation> convert(List<Frame> frames, CaptureSettings settings) {
    List<Observation> observed = new ArrayList<>();
    OfflineNormalizer.convert(frames, settings, observed::add, findings);
    return observed;
  }

  private Observation lastObservation(IntFunction<float[]> world, IntFunction<float[]> image) {
    return convert(WalkSample.frames(Layout.MEDIAPIPE33, world, image), CaptureSettings.DEFAULTS)
        .get(WalkSample.FRAMES - 1);
  }

  private static float[] bodyPoints(Observation observed) {
    return Arrays.copyOf(observed.points(), 99);
  }

  private static float[] modelSpace() {
    float[] world = WalkSample.world(WalkSample.FRAMES - 1);
    float[] points = new float[99];
    for (int i = 0; i < 99; i++) {
      points[i] = world[i / 3 * 4 + i % 3] * (i % 3 == 0 ? 1 : -1);
    }
    return points;
  }

  private static Arguments axes(String conclusion, UnaryOperator<float[]> change) {
    return Arguments.of(conclusion, change);
  }

  static Stream<Arguments> conventions() {
    return Stream.of(
        axes("metres, y down", p -> p),
        axes("millimetres, y down", p -> new float[] {1000 * p[0], 1000 * p[1], 1000 * p[2], p[3]}),
        axes("centimetres, y up", p -> new float[] {100 * p[0], -100 * p[1], -100 * p[2], p[3]}),
        axes("metres, y up, left-handed", p -> new float[] {p[0], -p[1], p[2], p[3]}),
        axes("metres, z up", p -> new float[] {p[0], p[2], -p[1], p[3]}),
        axes("metres, z up, left-handed", p -> new float[] {-p[0], p[2], 1 - p[1], p[3]}));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("conventions")
  void unitsAndAxesAreInferredAndReported(String conclusion, UnaryOperator<float[]> change) {
    Observation observed =
        lastObservation(i -> WalkSample.mapPoints(WalkSample.world(i), change), null);

    assertThat(bodyPoints(observed)).containsExactly(modelSpace(), within(0.005f));
    assertThat(observed.origin()).isEqualTo(Observation.Origin.HIPS);
    assertThat(observed.depth()).isEqualTo(Observation.Depth.DETECTED);
    assertThat(findings.notes().get(0))
        .startsWith("world landmarks in " + conclusion + ", with no travel");
  }

  @Test
  void onlyImageLandmarksTellAReversedAxisFromSwappedLabels() {
    IntFunction<float[]> reversed =
        i -> WalkSample.mapPoints(WalkSample.world(i), p -> new float[] {-p[0], p[1], p[2], p[3]});

    assertThat(lastObservation(reversed, null).points()[3 * WRIST])
        .isEqualTo(-modelSpace()[3 * WRIST]);
    assertThat(bodyPoints(lastObservation(reversed, WalkSample::image)))
        .containsExactly(modelSpace(), within(1e-6f));
  }

  @Test
  void someoneLyingDownOrOnTheirHandsIsNotStoodUp() {
    Observation lying =
        lastObservation(
            i ->
                WalkSample.mapPoints(
                    WalkSample.world(i), p -> new float[] {p[1], -p[0], p[2], p[3]}),
            null);
    Observation handstand =
        lastObservation(
            i ->
                WalkSample.mapPoints(
                    WalkSample.world(i), p -> new float[] {-p[0], -p[1], p[2], p[3]}),
            i ->
                WalkSample.mapPoints(
                    WalkSample.image(i), p -> new float[] {1 - p[0], 1 - p[1], p[2], p[3]}));

    assertThat(lying.points()[0]).isLessThan(-0.4f);
    assertThat(handstand.points()[1]).isLessThan(-0.4f);
  }

  @Test
  void imageLandmarksPassedAsWorldOnesDrawAWarningAndStillWork() {
    Observation mislabeled = lastObservation(WalkSample::image, null);

    assertThat(findings.warnings()).singleElement().asString().contains("places in a picture");
    assertThat(mislabeled.points()).isEqualTo(lastObservation(null, WalkSample::image).points());
  }

  @Test
  void pixelsGiveTheSameBodyHoweverTheyWereSaved() {
    float[] expected =
        bodyPoints(
            convert(
                    WalkSample.frames(Layout.MEDIAPIPE33, null, WalkSample::image),
                    new CaptureSettings(false, "640x480", "", ""))
                .get(WalkSample.FRAMES - 1));

    for (UnaryOperator<float[]> change :
        List.<UnaryOperator<float[]>>of(
            p -> p,
            p -> new float[] {p[0], 480 - p[1], p[2], p[3]},
            p -> new float[] {p[0], p[1], p[2] / 640, p[3]})) {
      assertThat(
              bodyPoints(
                  lastObservation(null, i -> WalkSample.mapPoints(WalkSample.pixels(i), change))))
          .containsExactly(expected, within(1e-3f));
    }
  }

  @Test
  void theAspectRatioIsInferredFromWorldLandmarksOrProportions() {
    float narrowing = (4f / 3) / (9f / 16);
    IntFunction<float[]> upright =
        i ->
            WalkSample.mapPoints(
                WalkSample.image(i),
                p -> new float[] {p[0] * narrowing, p[1], p[2] * narrowing, p[3]});

    assertThat(lastObservation(WalkSample::world, WalkSample::image))
        .matches(observed -> 3 * observed.width() == 4 * observed.height());
    assertThat(lastObservation(WalkSample::world, upright))
        .matches(observed -> 16 * observed.width() == 9 * observed.height());
    assertThat(lastObservation(null, upright))
        .matches(observed -> observed.width() < observed.height());
  }

  @Test
  void aMirrorExchangesLeftAndRight() {
    Observation observed =
        convert(
                WalkSample.frames(Layout.MEDIAPIPE33, WalkSample::world, WalkSample::image),
                new CaptureSettings(true, "640x480", "", ""))
            .get(0);

    int other = Landmark.RIGHT_WRIST.ordinal();
    assertThat(observed.points()[3 * WRIST]).isEqualTo(-WalkSample.world(0)[4 * other]);
    assertThat(observed.pixels()[2 * WRIST])
        .isCloseTo(640 - WalkSample.pixels(0)[4 * other], within(1e-3f));
  }

  @Test
  void flatKeypointsHaveNoDepthYetAndMayComeAsRowThenColumn() {
    IntFunction<float[]> transposed =
        i ->
            WalkSample.mapPoints(
                WalkSample.inLayout(Layout.COCO17, WalkSample.pixels(i)),
                p -> new float[] {p[1], p[0], Float.NaN, p[3]});
    List<Frame> frames = WalkSample.frames(Layout.COCO17, null, transposed);

    assertThat(convert(frames, CaptureSettings.DEFAULTS).get(0).depth())
        .isEqualTo(Observation.Depth.NONE);
    assertThat(findings.notes()).anyMatch(note -> note.contains("--up -x"));
    assertThat(convert(frames, new CaptureSettings(false, "", "", "-x")).get(0).pixels()[2 * WRIST])
        .isEqualTo(WalkSample.pixels(0)[4 * WRIST]);
  }

  @Test
  void wrongUnitsDrawAWarning() {
    convert(
        WalkSample.frames(Layout.MEDIAPIPE33, WalkSample::world, null),
        new CaptureSettings(false, "", "mm", ""));

    assertThat(findings.warnings()).singleElement().asString().contains("check --units");
  }

  @Test
  void aRestoredNormalizerContinuesAsTheOriginalDoes() throws IOException {
    LiveNormalizer uninterrupted = new LiveNormalizer(CaptureSettings.DEFAULTS);
    LiveNormalizer restored = new LiveNormalizer(CaptureSettings.DEFAULTS);
    for (Frame frame : WalkSample.frames(Layout.MEDIAPIPE33, null, WalkSample::image)) {
      restored =
          StateIo.restore(new LiveNormalizer(CaptureSettings.DEFAULTS), StateIo.save(restored));

      assertThat(restored.convert(frame))
          .usingRecursiveComparison()
          .withEqualsForType(Arrays::equals, float[].class)
          .isEqualTo(uninterrupted.convert(frame));
    }
  }
}
