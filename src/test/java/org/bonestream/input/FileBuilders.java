package org.bonestream.input;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.bonestream.capture.Landmark;
import org.bonestream.testing.WalkSample;

/**
 * Builds the text and bytes of files that hold {@link WalkSample}, as users' scripts write them.
 */
final class FileBuilders {
  static final String POINT_OBJECT = "{`x`:$x,`y`:$y,`z`:$z,`visibility`:$v}";
  static final String POINT_ROW = "[$x,$y,$z,$v]";
  static final String POINT_CELLS = "$x,$y,$z,$v";

  private FileBuilders() {}

  /** A frame's time, truncated to milliseconds. */
  static long timestampMs(int frame) {
    return WalkSample.timestampUs(frame) / 1000;
  }

  /** A JSON list with the pattern filled in for each point. */
  static String jsonList(float[] values, String pattern) {
    return "[" + points(values, pattern) + "]";
  }

  static String joined(int count, String between, IntFunction<String> item) {
    return IntStream.range(0, count).mapToObj(item).collect(Collectors.joining(between));
  }

  /** A line for each frame. */
  static String lines(IntFunction<String> frame) {
    return joined(WalkSample.FRAMES, "\n", frame) + "\n";
  }

  /** A JSON list with an item for each frame. */
  static String list(IntFunction<String> frame) {
    return "[" + joined(WalkSample.FRAMES, ",\n", frame) + "]";
  }

  /**
   * Fills the pattern for each point: $x, $y, $z and $v are its numbers, $i and $j its index from 0
   * and from 1, and $name and $NAME its name in MediaPipe. A backquote stands for a double quote.
   */
  static String points(float[] values, String pattern, String between) {
    return joined(values.length / 4, between, point -> point(values, point, pattern));
  }

  static String points(float[] values, String pattern) {
    return points(values, pattern, ",");
  }

  static String point(float[] values, int point, String pattern) {
    String name = Landmark.ALL.get(point % Landmark.COUNT).name();
    StringBuilder text = new StringBuilder();
    for (int at = 0; at < pattern.length(); at++) {
      char c = pattern.charAt(at);
      if (c != '$') {
        text.append(c == '`' ? '"' : c);
        continue;
      }
      char what = pattern.charAt(++at);
      switch (what) {
        case 'n' -> text.append(name.toLowerCase(Locale.ROOT));
        case 'N' -> text.append(name);
        case 'i', 'j' -> text.append(point + what - 'i');
        default -> text.append(values[4 * point + "xyzv".indexOf(what)]);
      }
      at += what == 'n' || what == 'N' ? 3 : 0;
    }
    return text.toString();
  }

  static String header(String pattern) {
    return points(new float[4 * 33], pattern);
  }

  static byte[] text(String text) {
    return text.replace('`', '"').getBytes(StandardCharsets.UTF_8);
  }

  static Path write(Path file, byte[] bytes) throws IOException {
    Files.createDirectories(file.getParent());
    return Files.write(file, bytes);
  }

  static Path write(Path file, String text) throws IOException {
    return write(file, text(text));
  }

  /**
   * A {@code .npy} file. {@code type} is {@code <f4}, {@code <f8} or {@code >f8}, and {@code value}
   * gives each element by its index in the file.
   */
  static byte[] npy(String type, boolean fortran, IntFunction<Number> value, int... shape) {
    int count = Arrays.stream(shape).reduce(1, (a, b) -> a * b);
    byte[] header = npyHeader(type, fortran, joined(shape.length, "", axis -> shape[axis] + ","));
    ByteBuffer bytes =
        ByteBuffer.allocate(header.length + count * (type.endsWith("4") ? 4 : 8)).put(header);
    bytes.order(type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    for (int i = 0; i < count; i++) {
      if (type.endsWith("4")) {
        bytes.putFloat(value.apply(i).floatValue());
      } else {
        bytes.putDouble(value.apply(i).doubleValue());
      }
    }
    return bytes.array();
  }

  /** A {@code .npy} file of the shape [frames, points, width]. */
  static byte[] npy(IntFunction<float[]> frame, int width) {
    int points = frame.apply(0).length / 4;
    List<float[]> all = IntStream.range(0, WalkSample.FRAMES).mapToObj(frame).toList();
    return npy(
        "<f4",
        false,
        i -> all.get(i / width / points)[i / width % points * 4 + i % width],
        WalkSample.FRAMES,
        points,
        width);
  }

  static byte[] npyHeader(String type, boolean fortran, String shape) {
    String text =
        "{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n"
            .formatted(type, fortran ? "True" : "False", shape);
    return ("\u0093NUMPY\1\0" + (char) text.length() + "\0" + text)
        .getBytes(StandardCharsets.ISO_8859_1);
  }

  static byte[] npz(Map<String, byte[]> arrays) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> array : new TreeMap<>(arrays).entrySet()) {
        ZipEntry entry = new ZipEntry(array.getKey() + ".npy");
        entry.setTime(0);
        zip.putNextEntry(entry);
        zip.write(array.getValue());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  static byte[] gzip(byte[] plain) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream compressed = new GZIPOutputStream(bytes)) {
      compressed.write(plain);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** One frame as OpenPose writes it; each person is x, y, z and confidence of each point. */
  static String openPose(List<float[]> people) {
    return "{`version`:1.3,`people`:["
        + joined(
            people.size(),
            ",",
            i ->
                "{`person_id`:[-1],`pose_keypoints_2d`:["
                    + points(people.get(i), "$x,$y,$v")
                    + "],`face_keypoints_2d`:[],`pose_keypoints_3d`:[]}")
        + "]}";
  }

  static Path openPoseFolder(Path folder, IntFunction<List<float[]>> people) throws IOException {
    for (int i = 0; i < WalkSample.FRAMES; i++) {
      write(folder.resolve("video_%012d_keypoints.json".formatted(i)), openPose(people.apply(i)));
    }
    return folder;
  }
}
