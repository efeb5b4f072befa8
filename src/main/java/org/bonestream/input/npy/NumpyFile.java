package org.bonestream.input.npy;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.bonestream.capture.Layout;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.DecompressionLimit;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.FrameSequences;
import org.bonestream.input.raw.InputFiles;
import org.bonestream.input.raw.MessageText;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawRecording;
import org.jspecify.annotations.Nullable;

/**
 * Reads landmarks from {@code .npy} arrays, and from {@code .npz} files, which are ZIP archives of
 * such arrays as {@code numpy.savez} writes them.
 */
public final class NumpyFile {
  private static final int MAX_ARRAYS = 256;
  private static final String EXPECTED_SHAPES =
      "landmarks are [frames, points, 2 to 5] or [frames, numbers], with "
          + Layout.describePointCounts()
          + " points";

  private NumpyFile() {}

  public static void readArray(Path file, RawRecording recording, Consumer<RawFrame> out)
      throws IOException {
    NpyArray array = NpyArray.read(file);
    ArrayFrames frames = frames(file, array);
    if (frames != null) {
      recording.expectBodies();
      frames.read("", file.toString(), null, recording, out);
      return;
    }
    recording.explainEmpty(
        "an array of shape "
            + array.header.shapeText()
            + (array.count() == 0 ? " is empty" : ", but " + EXPECTED_SHAPES));
    // Arrays of labels, hands or faces often lie beside a body's array, and are not an error.
    if (array.header.shape().length > 1 && !FieldName.of(InputFiles.name(file)).nonBody()) {
      throw recording.nothingFound();
    }
  }

  public static void readArchive(Path file, RawRecording recording) throws IOException {
    Map<String, NpyArray> arrays = arrays(file, recording::note);
    NpyArray scores = null;
    try (FrameSequences sequences = new FrameSequences(recording)) {
      for (Map.Entry<String, NpyArray> entry : arrays.entrySet()) {
        FieldName fieldName = FieldName.of(entry.getKey());
        NpyArray array = entry.getValue();
        scores = fieldName.meaning() == FieldName.Meaning.SCORES ? array : scores;
        if (array.count() <= RawRecording.MAX_FRAMES
            && fieldName.meaning() != FieldName.Meaning.NONE) {
          sequences.numbers(
              fieldName, IntStream.range(0, (int) array.count()).mapToDouble(array::get).toArray());
        }
      }
      for (Map.Entry<String, NpyArray> entry : arrays.entrySet()) {
        FieldName fieldName = FieldName.of(entry.getKey());
        boolean other =
            fieldName.nonBody()
                || entry.getValue().header.shape().length < 2
                || Set.of(FieldName.Meaning.SCORES, FieldName.Meaning.TIME)
                    .contains(fieldName.meaning());
        ArrayFrames frames = other ? null : frames(file, entry.getValue());
        if (frames != null) {
          try (FrameSequences.Sequence sequence = sequences.start(fieldName.text())) {
            frames.read(
                fieldName.text(),
                file + ", array " + MessageText.quoted(fieldName.text()),
                scores,
                recording,
                sequence::add);
          }
        }
      }
      sequences.join();
    }
    if (!recording.hasBodies()) {
      String found =
          arrays.entrySet().stream()
              .limit(5)
              .map(
                  entry ->
                      MessageText.quoted(entry.getKey())
                          + " "
                          + entry.getValue().header.shapeText())
              .collect(Collectors.joining(", "));
      throw new BadInputException(
          file + ": no array has a body in it (" + found + "); " + EXPECTED_SHAPES);
    }
  }

  /** The names of an archive's arrays. */
  public static List<String> names(Path file) throws IOException {
    try (ZipFile zip = new ZipFile(file.toFile(), StandardCharsets.ISO_8859_1)) {
      return members(zip).stream().map(NumpyFile::name).toList();
    }
  }

  /**
   * The archive's arrays of numbers. Pickled ones are left out, and refused if nothing else fits.
   */
  static Map<String, NpyArray> arrays(Path file, Consumer<String> notes) throws IOException {
    Map<String, NpyArray> arrays = new LinkedHashMap<>();
    List<String> pickled = new ArrayList<>();
    String location = file.toString();
    try (ZipFile zip = new ZipFile(file.toFile(), StandardCharsets.ISO_8859_1)) {
      double remainingBytes =
          (double) Math.min(InputFiles.MAX_BYTES, DecompressionLimit.maxBytes(Files.size(file)));
      for (ZipEntry member : members(zip)) {
        location = file + ", array " + MessageText.quoted(name(member));
        try (InputStream in = new BufferedInputStream(zip.getInputStream(member))) {
          NpyHeader header = NpyHeader.read(in);
          remainingBytes -= header.isNumeric() ? header.dataBytes() : 0;
          if (remainingBytes < 0) {
            throw new BadInputException(DecompressionLimit.EXCEEDED);
          } else if (header.isPickled()) {
            pickled.add(name(member));
          } else if (header.isNumeric()) {
            arrays.put(name(member), new NpyArray(header, in));
          }
        }
      }
    } catch (BadInputException e) {
      throw new BadInputException(location + ": " + e.getMessage(), e);
    }
    if (!pickled.isEmpty()
        && arrays.values().stream().allMatch(array -> array.header.shape().length < 2)) {
      throw new BadInputException(
          file + ", array " + MessageText.quoted(pickled.get(0)) + ": " + NpyHeader.PICKLED);
    }
    pickled.forEach(
        name ->
            notes.accept("array " + MessageText.quoted(name) + " is pickled, and was not loaded"));
    return arrays;
  }

  private static @Nullable ArrayFrames frames(Path file, NpyArray array) {
    try {
      return ArrayFrames.of(array);
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
  }

  private static List<? extends ZipEntry> members(ZipFile zip) throws IOException {
    if (zip.size() > MAX_ARRAYS) {
      throw new IOException("over the limit of " + MAX_ARRAYS + " arrays");
    }
    try {
      List<? extends ZipEntry> members =
          zip.stream().filter(member -> member.getName().endsWith(".npy")).toList();
      if (members.isEmpty()) {
        boolean torch = zip.stream().anyMatch(member -> member.getName().endsWith(".pkl"));
        throw new IOException(
            torch
                ? NpyHeader.PICKLED
                : "the archive holds no NumPy arrays; unpack it, or save a table as CSV");
      }
      return members;
    } catch (IllegalArgumentException e) {
      throw new IOException("the archive's list of names is damaged", e);
    }
  }

  private static String name(ZipEntry member) {
    return member.getName().substring(0, member.getName().length() - ".npy".length());
  }
}
