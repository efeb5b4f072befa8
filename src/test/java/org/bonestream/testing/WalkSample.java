package org.bonestream.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.message.FrameParser;

/** The first second and a half of a sample: real MediaPipe output of someone walking, at 30 fps. */
public final class WalkSample {
  public static final int FRAMES = 45;

  private static final List<Frame> ALL = load();

  private WalkSample() {}

  public static long timestampUs(int frame) {
    return Math.round(frame * 1e6 / 30);
  }

  /** A copy of the frame's world landmarks: x, y, z and visibility of 33 points. */
  public static float[] world(int frame) {
    return ((Frame.Landmarks) ALL.get(frame).data()).world().clone();
  }

  /** A copy of the frame's image landmarks, as fractions of an image of 640x480. */
  public static float[] image(int frame) {
    return ((Frame.Landmarks) ALL.get(frame).data()).image().clone();
  }

  public static float[] pixels(int frame) {
    return mapPoints(image(frame), p -> new float[] {p[0] * 640, p[1] * 480, p[2] * 640, p[3]});
  }

  /** Applies a change to each point's four numbers. */
  public static float[] mapPoints(float[] points, UnaryOperator<float[]> change) {
    float[] result = new float[points.length];
    for (int at = 0; at < points.length; at += 4) {
      System.arraycopy(change.apply(Arrays.copyOfRange(points, at, at + 4)), 0, result, at, 4);
    }
    return result;
  }

  /**
   * MediaPipe's points in another layout. Those that MediaPipe lacks are interpolated from their
   * neighbours, and one that has no rule here is put in the middle of the trunk.
   */
  public static float[] inLayout(Layout layout, float[] points) {
    float[] result = new float[4 * layout.count()];
    for (int i = 0; i < result.length; i++) {
      int component = i % 4;
      float hips = (points[4 * 23 + component] + points[4 * 24 + component]) / 2;
      float shoulders = (points[4 * 11 + component] + points[4 * 12 + component]) / 2;
      float trunk = (hips + shoulders) / 2;
      int landmark = layout.landmark(i / 4);
      float ears = (points[4 * 7 + component] + points[4 * 8 + component]) / 2;
      result[i] =
          switch (Landmark.ALL.get(landmark)) {
            case PELVIS -> hips;
            case SPINE -> trunk;
            case THORAX -> shoulders;
            case UPPER_NECK -> (ears + shoulders) / 2;
            case HEAD_TOP -> component == 3 ? ears : ears + (ears - shoulders) * 0.8f;
            case LEFT_SMALL_TOE -> points[4 * 31 + component];
            case RIGHT_SMALL_TOE -> points[4 * 32 + component];
            default ->
                landmark < Layout.MEDIAPIPE33.count() ? points[4 * landmark + component] : trunk;
          };
    }
    return result;
  }

  /** Frames with these lists, either of which may be null, and no picture size. */
  public static List<Frame> frames(
      Layout layout, IntFunction<float[]> world, IntFunction<float[]> image) {
    return IntStream.range(0, FRAMES)
        .mapToObj(
            i ->
                new Frame(
                    "walk",
                    "",
                    "",
                    timestampUs(i),
                    new Frame.Landmarks(
                        layout,
                        world == null ? Frame.ABSENT : world.apply(i),
                        image == null ? Frame.ABSENT : image.apply(i),
                        0,
                        0)))
        .toList();
  }

  private static List<Frame> load() {
    try (Stream<String> lines = Files.lines(Path.of("samples", "walk-turn", "cam0.jsonl"))) {
      return lines
          .limit(FRAMES)
          .map(line -> FrameParser.parse(line.getBytes(StandardCharsets.UTF_8)))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
