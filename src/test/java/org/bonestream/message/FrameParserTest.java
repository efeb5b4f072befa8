package org.bonestream.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.common.BadInputException;
import org.bonestream.testing.Fuzzer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class FrameParserTest {
  private static final String POINTS = "[" + "[1,2,3,0.5],".repeat(32) + "[1,2,3,0.5]]";
  private static final String HEAD = "{'performer':'p','timestamp_us':5,";

  private static Frame parse(String message) {
    return FrameParser.parse(message.replace('\'', '"').getBytes(StandardCharsets.UTF_8));
  }

  private static Frame.Landmarks landmarks(String fields) {
    return (Frame.Landmarks) parse(HEAD + fields + "}").data();
  }

  static Stream<Arguments> badMessages() {
    return Stream.of(
        Arguments.of("", "the message is empty"),
        Arguments.of("null", "not a JSON object"),
        Arguments.of(HEAD + "'world':[[1,", "the text is cut short"),
        Arguments.of(HEAD + "'world':" + POINTS + "} x", "broken JSON"),
        Arguments.of("{'timestamp_us':5,'world':" + POINTS + "}", "\"performer\" is missing"),
        Arguments.of("{'performer':'p','world':" + POINTS + "}", "\"timestamp_us\" is missing"),
        Arguments.of("{'performer':'p','timestamp_us':1e30}", "out of range"),
        Arguments.of("{'performer':'p','timestamp_us':NaN}", "out of range"),
        Arguments.of("{'performer':'p','timestamp_us':'5'}", "must be a number"),
        Arguments.of("{'performer':'\\ud800'}", "not valid Unicode"),
        Arguments.of("{'performer':'" + "p".repeat(513) + "'}", "over the limit of 512"),
        Arguments.of(HEAD + "'other':1}", "neither \"world\" nor \"image\""),
        Arguments.of(HEAD + "'world':[[1,2,3]]}", "has 1 landmarks, and layout mediapipe33 has 33"),
        Arguments.of(HEAD + "'world':[['a']]}", "not a number"),
        Arguments.of(HEAD + "'layout':'coco17','world':" + POINTS + "}", "coco17 has 17"),
        Arguments.of(HEAD + "'layout':'x'}", "unknown layout"),
        Arguments.of(HEAD + "'layout':'imu6'}", "needs \"orientations\""),
        Arguments.of(HEAD + "'other':" + "[".repeat(40) + "]".repeat(40) + "}", "nested too deep"),
        Arguments.of(HEAD + "'other':'" + "x".repeat(1 << 20) + "'}", "over the limit of 1 MiB"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("badMessages")
  void aBadMessageIsRefusedWithItsCause(String message, String cause) {
    assertThatThrownBy(() -> parse(message))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void missingLandmarksAreNotANumber() {
    String points =
        POINTS.replaceFirst(
            "(\\[1,2,3,0.5],){3}", "null,[NaN,null,1e999],{'y':2,'x':1,'score':0.25},");

    assertThat(landmarks("'world':" + points).world())
        .startsWith(
            Float.NaN, Float.NaN, Float.NaN, Float.NaN, Float.NaN, Float.NaN, Float.NaN, Float.NaN,
            1, 2, Float.NaN, 0.25f, 1, 2, 3, 0.5f);
    assertThat(landmarks("'world':[],'image':null"))
        .isEqualTo(Frame.Landmarks.nobody(Layout.MEDIAPIPE33));
  }

  @Test
  void theThirdNumberOfAFlatKeypointIsItsConfidence() {
    String flat = "[" + "10,20,0.5,".repeat(16) + "10,20,0.5]";

    assertThat(landmarks("'image':" + flat + ",'layout':'COCO-17'").image())
        .startsWith(10, 20, Float.NaN, 0.5f);
  }

  @Test
  void anEndNeedsOnlyItsPerformer() {
    assertThat(parse("{'performer':'p','end':true,'camera':'c'}")).isEqualTo(Frame.end("p", "c"));
  }

  private static List<Frame> randomFrames(Random random) {
    IntFunction<float[]> numbers =
        count -> {
          float[] values = new float[count];
          for (int i = 0; i < count; i++) {
            float any =
                random.nextBoolean()
                    ? Float.intBitsToFloat(random.nextInt())
                    : random.nextInt(20_000) / 1e4f - 1;
            values[i] = Float.isFinite(any) ? any : Float.NaN;
          }
          return values;
        };
    return Stream.<Frame.Data>of(
            new Frame.Landmarks(
                Layout.MEDIAPIPE33, numbers.apply(132), numbers.apply(132), 640, 480),
            new Frame.Landmarks(Layout.BODY25, Frame.ABSENT, numbers.apply(100), 0, 0),
            new Frame.Inertial(numbers.apply(24), numbers.apply(18), true, "tpose"),
            new Frame.Inertial(numbers.apply(54), numbers.apply(18), false, ""),
            new Frame.Joints(numbers.apply(16), numbers.apply(91 * 16)))
        .map(data -> new Frame("é \"../\n😀", "c", "t", random.nextLong() / 4, data))
        .toList();
  }

  @Test
  void writtenFramesComeBackBitForBit() {
    Random random = new Random(1);
    for (int round = 0; round < 8; round++) {
      for (Frame frame : randomFrames(random)) {
        assertThat(FrameParser.parse(FrameWriter.write(frame)))
            .usingRecursiveComparison()
            .withEqualsForType(Arrays::equals, float[].class)
            .isEqualTo(frame);
      }
    }
  }

  private static String outcome(Supplier<Frame> parsing) {
    try {
      return new String(FrameWriter.write(parsing.get()), StandardCharsets.UTF_8);
    } catch (BadInputException e) {
      return e.getMessage();
    }
  }

  @Test
  void theFastPathGivesWhatTheJsonParserAloneDoes() {
    Random random = new Random(3);
    int fastPathUses = 0;
    for (int round = 0; round < 1500; round++) {
      StringBuilder text =
          new StringBuilder("{\"take\": \"[[1]]\", \"other\": [[1]], \"world\": [");
      for (int point = 0; point < 33; point++) {
        float value = (float) random.nextGaussian();
        // Halfway between two floats, the last digits decide.
        double halfway = value + (double) Math.ulp(value) / 2;
        text.append(point == 0 ? "[" : ", [").append(halfway).append(", ").append(value * 1e-3f);
        text.append(',')
            .append(random.nextInt(2000) - 1000)
            .append(',')
            .append((double) value)
            .append(']');
      }
      text.append("], \"performer\": \"p\", \"timestamp_us\": 1}");
      byte[] good = text.toString().getBytes(StandardCharsets.UTF_8);
      byte[] bytes = round % 10 == 0 ? good : Fuzzer.mutate(good, random);
      fastPathUses += PlainRows.of(bytes, 0, bytes.length) == null ? 0 : 1;

      assertThat(outcome(() -> FrameParser.parse(bytes)))
          .isEqualTo(
              outcome(() -> FrameParser.parseWhole(bytes, 0, bytes.length, Layout.MEDIAPIPE33)));
    }
    assertThat(fastPathUses).isGreaterThan(300);
  }

  @Test
  void aDamagedMessageGivesAFrameOrARefusal() {
    Random random = new Random(2);
    List<byte[]> good = randomFrames(random).stream().map(FrameWriter::write).toList();
    int refused = 0;
    for (int round = 0; round < 2000; round++) {
      try {
        FrameParser.parse(Fuzzer.mutate(good.get(round % good.size()), random));
      } catch (BadInputException e) {
        assertThat(e.getMessage()).hasLineCount(1).doesNotContain("Feature", "Source");
        refused++;
      }
    }
    assertThat(refused).isBetween(1000, 1980);
  }
}
