package org.bonestream.input;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.testing.WalkSample;

/**
 * A file that holds {@link WalkSample} as one kind of script saves it. An example in one of the
 * catalogues is read by {@link FileFormatsTest} and mutated by {@link FuzzTest}.
 *
 * @param fields what the file holds: "world", "image" or both, each followed by how many numbers a
 *     point has, as in "world4 image2"
 */
record FileExample(String file, String fields, byte[] bytes) {

  FileExample(String file, String fields, String text) {
    this(file, fields, FileBuilders.text(text));
  }

  /** The frames that messages with the same fields give. */
  List<Frame> expected() {
    return WalkSample.frames(
        Layout.MEDIAPIPE33,
        truncated("world", WalkSample::world),
        truncated("image", WalkSample::image));
  }

  private IntFunction<float[]> truncated(String field, IntFunction<float[]> whole) {
    int at = fields.indexOf(field);
    if (at < 0) {
      return null;
    }
    int width = fields.charAt(at + field.length()) - '0';
    return i ->
        WalkSample.mapPoints(
            whole.apply(i),
            p ->
                new float[] {
                  p[0], p[1], width > 2 ? p[2] : Float.NaN, width > 3 ? p[3] : Float.NaN
                });
  }

  @Override
  public String toString() {
    return file;
  }

  static FileExample named(String file) {
    return all().stream().filter(example -> example.file.equals(file)).findFirst().orElseThrow();
  }

  static List<FileExample> all() {
    return Lazy.ALL;
  }

  private static final class Lazy {
    static final List<FileExample> ALL =
        Stream.of(
                JsonExamples.all(),
                WideTableExamples.all(),
                LongTableExamples.all(),
                ArrayExamples.all())
            .flatMap(List::stream)
            .toList();
  }
}
