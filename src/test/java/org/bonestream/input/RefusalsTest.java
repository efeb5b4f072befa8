package org.bonestream.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bonestream.capture.Layout;
import org.bonestream.common.text.DecompressionLimit;
import org.bonestream.testing.WalkSample;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What cannot be read gets one line with the file, the location and the cause. */
class RefusalsTest {
  @TempDir Path folder;

  private static Arguments refused(String file, Object content, String message) {
    return Arguments.of(
        file, message, content instanceof String text ? FileBuilders.text(text) : content);
  }

  static Stream<Arguments> unreadable() {
    byte[] array = FileExample.named("world.npy").bytes();
    byte[] pickled = FileBuilders.npyHeader("|O", false, "45,");
    byte[] compressed = FileExample.named("packed.csv.gz").bytes();
    String shorter =
        FileBuilders.list(
            i ->
                "["
                    + FileBuilders.points(Arrays.copyOf(WalkSample.world(i), 128), "[$x,$y,$z]")
                    + "]");
    return Stream.of(
        refused("empty.csv", "\n \n", ": the file is empty"),
        refused(
            "header.csv",
            FileBuilders.header("x$i,y$i") + "\n",
            ": nobody is in any of its frames"),
        refused("other.csv", "a,b\n1,2\n", ": no columns of landmarks were found"),
        refused(
            "binary.csv", new byte[] {1, 0, 0, 2, 0, 5}, ": it is neither text nor a NumPy array"),
        refused(
            "cut.json", "[\n[[1,2,3],\n[4,", ":3: broken JSON at column 4: the text is cut short"),
        refused("typo.json", "{\n`frames` []}", ":2: broken JSON at column 10"),
        refused(
            "deep.json", "[".repeat(100_000), ":1: nested too deep, over the limit of 32 levels"),
        refused(
            "huge-frame.json",
            "[[" + "1,".repeat(1_000_001) + "1]]",
            ":1: a frame is over the limit"),
        refused(
            "count.json",
            shorter,
            ": its frames have 32 points, but the known layouts have "
                + Layout.describePointCounts()),
        refused(
            "count.csv",
            "frame,id,x,y,z\n"
                + FileBuilders.lines(
                    i ->
                        FileBuilders.points(
                            Arrays.copyOf(WalkSample.world(i), 128), i + ",$i,$x,$y,$z", "\n")),
            ": its frames have 32 points"),
        refused(
            "flat.json",
            FileBuilders.openPose(List.of(new float[92])),
            ":1: 'pose_keypoints_2d' has 69 numbers"),
        refused("nobody.json", "{`people`:[]}", ": nobody is in any of its frames"),
        refused("line.csv", "x".repeat(3 << 20), ":1: the line is over the limit of 1 MiB"),
        refused(
            "objects.npy", pickled, ": it holds pickled Python objects, which are never loaded"),
        refused(
            "objects.npz",
            FileBuilders.npz(Map.of("poses", pickled)),
            ", array 'poses': it holds pickled"),
        refused("pickle.npy", new byte[] {(byte) 0x80, 4, (byte) 0x95}, ": it holds pickled"),
        refused(
            "cut.npy",
            Arrays.copyOf(array, 5000),
            ": the file is cut short: an array of shape [45, 33, 3]"),
        refused(
            "vast.npy",
            FileBuilders.npyHeader("<f8", false, "99999999999999999999,33,3"),
            ": an array of shape"),
        refused(
            "claims.npy",
            FileBuilders.npyHeader("<f8", false, "1000000,33,3"),
            ": the file is cut short"),
        refused(
            "bomb.npz",
            FileBuilders.npz(Map.of("a", FileBuilders.npyHeader("<f8", false, "1000000,33,3"))),
            ", array 'a': unpacks to more than the limit"),
        refused(
            "hands.npy",
            FileBuilders.npy("<f4", false, i -> i, 33, 21, 3),
            ": an array of shape [33, 21, 3]"),
        refused(
            "cut.csv.gz",
            Arrays.copyOf(compressed, compressed.length / 2),
            ": the file is cut short"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("unreadable")
  void anUnreadableFileIsNamedWithItsCause(String name, String message, byte[] bytes)
      throws IOException {
    Path file = FileBuilders.write(folder.resolve(name), bytes);

    ReadResult read = ReadResult.of(file);

    assertThat(read.frames).isEmpty();
    assertThat(read.failures).singleElement().asString().startsWith(file + message).hasLineCount(1);
  }

  @Test
  void whatIsMissingOrEmptyIsAFailure() {
    assertThat(ReadResult.of(folder.resolve("x.csv")).failures)
        .containsExactly(folder.resolve("x.csv") + ": no such file or folder");
    assertThat(ReadResult.of(folder).failures)
        .containsExactly(folder + ": no recording was found in this folder");
  }

  @Test
  void badRowsAreRejectedAndTheRestIsRead() throws IOException {
    String text = new String(FileExample.named("named.csv").bytes(), StandardCharsets.UTF_8);
    text = text.replaceFirst("\n3,[^,]*", "\n3,oops").replaceFirst("\n7,", "\n7,1,");
    Path file =
        FileBuilders.write(
            folder.resolve("a.csv"), text.substring(0, text.lastIndexOf(",", text.length() - 12)));

    ReadResult read = ReadResult.of(file);

    assertThat(read.frames).hasSize(WalkSample.FRAMES - 3);
    assertThat(read.rejects)
        .containsExactly(
            file + ":5: 'oops' in column 'nose_x' is not a number",
            file + ":9: the row has 134 cells, and the table has 133 columns",
            file + ":46: the row is cut short, at 131 of 133 cells");
  }

  @Test
  void aFrameWithTooFewPointsIsRejectedAlone() throws IOException {
    String text =
        FileBuilders.list(
            i ->
                "["
                    + FileBuilders.points(
                        Arrays.copyOf(WalkSample.world(i), i == 4 ? 80 : 132), "[$x,$y,$z]")
                    + "]");
    Path file = FileBuilders.write(folder.resolve("a.json"), text);

    assertThat(ReadResult.of(file).rejects)
        .containsExactly(file + ":5:1: the frame has 20 points, and the others have 33");
  }

  @Test
  void badMessagesAreRejectedWithTheirLines() throws IOException {
    String good =
        "{`performer`:`p`,`timestamp_us`:0,`world`:["
            + FileBuilders.points(WalkSample.world(0), "[$x,$y,$z]")
            + "]}";
    String lines =
        String.join(
            "\n",
            "oops",
            good,
            "null",
            "{`a`:`" + "x".repeat(2 << 20) + "`}",
            good,
            "{`performer`");
    Path file = FileBuilders.write(folder.resolve("a.jsonl"), lines);

    ReadResult read = ReadResult.of(file);

    assertThat(read.frames).hasSize(2);
    assertThat(read.rejects)
        .map(reject -> reject.substring(file.toString().length(), reject.indexOf(": ")))
        .containsExactly(":1", ":3", ":4", ":6");
  }

  @Test
  void aStreamIsStoppedOnceItUnpacksPastTheLimit() {
    InputStream endless =
        new InputStream() {
          @Override
          public int read() {
            return 0;
          }

          @Override
          public int read(byte[] target, int offset, int length) {
            return length;
          }
        };

    assertThatThrownBy(
            () -> new DecompressionLimit(endless, 1000).transferTo(OutputStream.nullOutputStream()))
        .hasMessage(DecompressionLimit.EXCEEDED);
  }
}
