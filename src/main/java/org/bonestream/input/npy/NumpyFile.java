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
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.DecompressionLimit;
import org.bonestream.input.FileKind;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.FrameSequences;
import org.bonestream.input.raw.NameWords;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawRecording;
import org.jspecify.annotations.Nullable;

/** Reads {@code .npy} arrays and {@code .npz} archives of them. */
public final class NumpyFile {
  private static final int MOST_ARRAYS = 256;
  private static final String SHAPES =
      "landmarks are [frames, points, 2 to 5] or [frames, numbers], with 33, 25, 18 or 17 points";

  private NumpyFile() {}

  public static void readArray(Path file, RawRecording dump, Consumer<RawFrame> out)
      throws IOException {
    NpyArray array = NpyArray.read(file);
    ArrayFrames frames = frames(file, array);
    if (frames != null) {
      dump.expectBodies();
      frames.read("", file.toString(), null, dump, out);
      return;
    }
    dump.explainEmpty(
        "an array of shape "
            + array.header.shapeText()
            + (array.count() == 0 ? " is empty" : ", but " + SHAPES));
    // Labels, and the hands and faces that lie beside a body, are not a fault in a folder.
    if (array.header.shape().length > 1 && !FieldName.of(FileKind.name(file)).foreign()) {
      throw dump.nothingFound();
    }
  }

  public static void readArchive(Path file, RawRecording dump) throws IOException {
    Map<String, NpyArray> arrays = arrays(file, dump::note);
    NpyArray scores = null;
    try (FrameSequences sequences = new FrameSequences(dump)) {
      for (Map.Entry<String, NpyArray> entry : arrays.entrySet()) {
        FieldName key = FieldName.of(entry.getKey());
        NpyArray array = entry.getValue();
        scores = key.meaning() == FieldName.Meaning.SCORES ? array : scores;
        if (array.count() <= RawRecording.MOST_FRAMES && key.meaning() != FieldName.Meaning.NONE) {
          sequences.numbers(
              key, IntStream.range(0, (int) array.count()).mapToDouble(array::get).toArray());
        }
      }
      for (Map.Entry<String, NpyArray> entry : arrays.entrySet()) {
        FieldName key = FieldName.of(entry.getKey());
        boolean other =
            key.foreign()
                || entry.getValue().header.shape().length < 2
                || Set.of(FieldName.Meaning.SCORES, FieldName.Meaning.TIME).contains(key.meaning());
        ArrayFrames frames = other ? null : frames(file, entry.getValue());
        if (frames != null) {
          try (FrameSequences.Sequence sequence = sequences.start(key.text())) {
            frames.read(
                key.text(),
                file + ", array " + NameWords.quoted(key.text()),
                scores,
                dump,
                sequence::add);
          }
        }
      }
      sequences.join();
    }
    if (!dump.hasBodies()) {
      String found =
          arrays.entrySet().stream()
              .limit(5)
              .map(
                  entry ->
                      NameWords.quoted(entry.getKey()) + " " + entry.getValue().header.shapeText())
              .collect(Collectors.joining(", "));
      throw new BadInputException(file + ": no array has a body in it (" + found + "); " + SHAPES);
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
    String place = file.toString();
    try (ZipFile zip = new ZipFile(file.toFile(), StandardCharsets.ISO_8859_1)) {
      double room =
          (double) Math.min(FileKind.MOST_BYTES, DecompressionLimit.allowed(Files.size(file)));
      for (ZipEntry member : members(zip)) {
        place = file + ", array " + NameWords.quoted(name(member));
        try (InputStream in = new BufferedInputStream(zip.getInputStream(member))) {
          NpyHeader header = NpyHeader.read(in);
          room -= header.isNumeric() ? header.dataBytes() : 0;
          if (room < 0) {
            throw new BadInputException(DecompressionLimit.EXCEEDED);
          } else if (header.isPickled()) {
            pickled.add(name(member));
          } else if (header.isNumeric()) {
            arrays.put(name(member), new NpyArray(header, in));
          }
        }
      }
    } catch (BadInputException e) {
      throw new BadInputException(place + ": " + e.getMessage(), e);
    }
    if (!pickled.isEmpty()
        && arrays.values().stream().allMatch(array -> array.header.shape().length < 2)) {
      throw new BadInputException(
          file + ", array " + NameWords.quoted(pickled.get(0)) + ": " + NpyHeader.PICKLED);
    }
    pickled.forEach(
        name ->
            notes.accept("array " + NameWords.quoted(name) + " is pickled, and was not loaded"));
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
    if (zip.size() > MOST_ARRAYS) {
      throw new IOException("over the limit of " + MOST_ARRAYS + " arrays");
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
