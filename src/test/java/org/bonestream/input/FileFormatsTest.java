package org.bonestream.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.input.npy.NpyArray;
import org.bonestream.settings.Settings;
import org.bonestream.skeleton.Pose;
import org.bonestream.testing.InProcessConverter;
import org.bonestream.testing.WalkSample;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FileFormatsTest {
  @TempDir Path folder;

  static List<FileExample> examples() {
    return FileExample.all();
  }

  @ParameterizedTest
  @MethodSource("examples")
  void everyExampleGivesTheFramesThatMessagesWithItsFieldsDo(FileExample example)
      throws IOException {
    Path file = FileBuilders.write(folder.resolve(example.file()), example.bytes());

    List<String> frames = ReadResult.contents(ReadResult.cleanly(file));

    List<String> expected = ReadResult.contents(example.expected());
    assertThat(frames.size()).isEqualTo(expected.size());
    for (int i = 0; i < frames.size(); i++) {
      assertThat(frames.get(i)).as("frame " + i).isEqualTo(expected.get(i));
    }
  }

  @Test
  void aTableGivesTheRotationsThatMessagesDo() throws IOException {
    FileExample example = FileExample.named("both.csv");
    Path file = FileBuilders.write(folder.resolve(example.file()), example.bytes());

    List<Pose> poses =
        InProcessConverter.solve(ReadResult.cleanly(file), Settings.DEFAULTS).poses();

    List<Pose> expected = InProcessConverter.solve(example.expected(), Settings.DEFAULTS).poses();
    assertThat(poses).hasSize(WalkSample.FRAMES);
    for (int i = 0; i < poses.size(); i++) {
      assertThat(poses.get(i).rotations()).isEqualTo(expected.get(i).rotations());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"json", "npy", "csv"})
  void aFileForEachFrameIsOneRecording(String extension) throws IOException {
    for (int i = 0; i < WalkSample.FRAMES; i++) {
      float[] world = WalkSample.world(i);
      byte[] bytes =
          switch (extension) {
            case "json" ->
                FileBuilders.text(
                    "{`world`:[[" + FileBuilders.points(world, "[$x,$y,$z,$v]") + "]]}");
            case "npy" -> FileBuilders.npy("<f4", false, at -> world[at], 132);
            default ->
                FileBuilders.text(
                    "id,x,y,z,v\n" + FileBuilders.points(world, "$i,$x,$y,$z,$v", "\n"));
          };
      FileBuilders.write(folder.resolve("clip/" + i + "." + extension), bytes);
    }

    assertThat(ReadResult.contents(ReadResult.cleanly(folder)))
        .isEqualTo(
            ReadResult.contents(WalkSample.frames(Layout.MEDIAPIPE33, WalkSample::world, null)));
  }

  @Test
  void aSubsetOfPointsKeepsTheirNumbers() throws IOException {
    String header = FileBuilders.joined(22, ",", p -> "x%1$d,y%1$d,z%1$d".formatted(p + 11));
    String rows =
        FileBuilders.lines(
            i -> FileBuilders.points(Arrays.copyOfRange(WalkSample.world(i), 44, 132), "$x,$y,$z"));

    Frame first =
        ReadResult.cleanly(FileBuilders.write(folder.resolve("a.csv"), header + "\n" + rows))
            .get(0);

    float[] world = ((Frame.Landmarks) first.data()).world();
    assertThat(world[4 * 10]).isNaN();
    assertThat(world[4 * 11]).isEqualTo(WalkSample.world(0)[4 * 11]);
    assertThat(world[4 * 32 + 2]).isEqualTo(WalkSample.world(0)[4 * 32 + 2]);
  }

  @Test
  void anArrayMayStartEachRowWithItsTime() throws IOException {
    // Each row is a time in seconds at 25 fps, and 33 points of three numbers. Row 3 has nobody.
    IntFunction<Number> element =
        i -> {
          int frame = i / 100;
          int at = i % 100 - 1;
          return at < 0
              ? frame * 0.04
              : frame == 3 ? Double.NaN : WalkSample.world(frame)[at / 3 * 4 + at % 3];
        };
    byte[] array = FileBuilders.npy("<f8", false, element, WalkSample.FRAMES, 100);

    List<Frame> frames = ReadResult.cleanly(FileBuilders.write(folder.resolve("a.npy"), array));

    assertThat(frames).hasSize(WalkSample.FRAMES);
    assertThat(frames.get(44).timestampUs()).isEqualTo(44 * 40_000);
    assertThat(frames.get(3).data()).isEqualTo(Frame.Landmarks.nobody(Layout.MEDIAPIPE33));
    assertThat(((Frame.Landmarks) frames.get(44).data()).world())
        .isEqualTo(
            WalkSample.mapPoints(
                WalkSample.world(44), p -> new float[] {p[0], p[1], p[2], Float.NaN}));
  }

  @Test
  void halfPrecisionIsRead() throws IOException {
    byte[] header = FileBuilders.npyHeader("<f2", false, "4,");
    ByteBuffer bytes =
        ByteBuffer.allocate(header.length + 8).order(ByteOrder.LITTLE_ENDIAN).put(header);
    IntStream.of(0x3c00, 0xc100, 0x0001, 0x7c00).forEach(bits -> bytes.putShort((short) bits));

    NpyArray array = NpyArray.read(FileBuilders.write(folder.resolve("a.npy"), bytes.array()));

    assertThat(IntStream.range(0, 4).mapToObj(array::get))
        .containsExactly(1.0, -2.5, 0x1p-24, Double.NaN);
  }

  @Test
  void largeArraysAreReadFromDiskPlainOrCompressed() throws IOException {
    List<float[]> world =
        IntStream.range(0, WalkSample.FRAMES).mapToObj(WalkSample::world).toList();
    byte[] npy =
        FileBuilders.npy(
            "<f8", false, i -> world.get(i / 132 % WalkSample.FRAMES)[i % 132], 4500, 33, 4);
    FileBuilders.write(folder.resolve("a.npy"), npy);
    FileBuilders.write(folder.resolve("b.npz"), FileBuilders.npz(Map.of("a", npy)));

    List<Frame> frames = ReadResult.cleanly(folder);

    assertThat(frames.size()).isEqualTo(9000);
    for (int last : new int[] {4499, 8999}) {
      assertThat(((Frame.Landmarks) frames.get(last).data()).world()).isEqualTo(world.get(44));
    }
  }
}
