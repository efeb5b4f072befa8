package org.bonestream.input;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.bonestream.common.BadInputException;
import org.bonestream.input.json.JsonFile;
import org.bonestream.input.npy.NumpyFile;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.raw.ReadErrors;
import org.bonestream.input.table.TableFile;
import org.bonestream.message.FrameParser;

/**
 * Files that hold one frame each, and whose names differ only in its number.
 *
 * @param numbers as the names spell them, in order and parted by spaces: an hour has 216,000
 * @param alone whether these are the only such files in their folder, which then names them
 */
record FrameFiles(String folder, String prefix, String suffix, String numbers, boolean alone)
    implements CameraSource {
  private static final Pattern DIGITS = Pattern.compile("\\d+");
  private static final int OPENPOSE_DIGITS = 12;
  private static final int FILES_PROBED = 3;

  /** Finds the runs of frames among one folder's files, and removes their files from the list. */
  static List<FrameFiles> takeFrom(Path folder, List<Path> files) {
    Map<String, List<String>> alike = new TreeMap<>();
    for (Path file : files) {
      String name = FileKind.name(file);
      if (FileKind.isSearched(file) && DIGITS.matcher(name).find()) {
        alike
            .computeIfAbsent(DIGITS.matcher(name).replaceAll("/"), unused -> new ArrayList<>())
            .add(name);
      }
    }
    List<FrameFiles> runs = new ArrayList<>();
    for (List<String> names : alike.values()) {
      runs.addAll(split(folder, names));
    }
    runs.removeIf(run -> !run.holdsFrames());
    Set<Path> taken = new HashSet<>();
    runs.forEach(run -> taken.addAll(run.files()));
    files.removeIf(taken::contains);
    boolean only = runs.size() == 1;
    return runs.stream()
        .map(run -> new FrameFiles(run.folder, run.prefix, run.suffix, run.numbers, only))
        .toList();
  }

  /**
   * Names with the same letters may count frames in one number, and cameras or videos in others.
   */
  private static List<FrameFiles> split(Path folder, List<String> names) {
    List<List<MatchResult>> parts =
        names.stream().map(name -> DIGITS.matcher(name).results().toList()).toList();
    int counter = 0;
    long most = 0;
    for (int i = 0; i < parts.get(0).size(); i++) {
      int at = i;
      long values = parts.stream().map(digits -> digits.get(at).group()).distinct().count();
      values *=
          parts.get(0).get(i).group().length() == OPENPOSE_DIGITS && values > 1 ? names.size() : 1;
      counter = values >= most ? i : counter;
      most = Math.max(most, values);
    }
    Map<String, List<String>> byRest = new TreeMap<>();
    for (int i = 0; i < names.size(); i++) {
      MatchResult digits = parts.get(i).get(counter);
      String rest =
          names.get(i).substring(0, digits.start()) + "/" + names.get(i).substring(digits.end());
      byRest.computeIfAbsent(rest, unused -> new ArrayList<>()).add(digits.group());
    }
    List<FrameFiles> runs = new ArrayList<>();
    byRest.forEach(
        (rest, numbers) -> {
          numbers.sort(Comparator.comparingDouble(Double::parseDouble));
          int slash = rest.indexOf('/');
          if (numbers.size() > 1) {
            runs.add(
                new FrameFiles(
                    folder.toString(),
                    rest.substring(0, slash),
                    rest.substring(slash + 1),
                    String.join(" ", numbers),
                    false));
          }
        });
    return runs;
  }

  /** A list of two people looks like a list of two frames, so a few files are asked. */
  private boolean holdsFrames() {
    int recordings = 0;
    int frames = 0;
    for (Path file : files()) {
      FileProbe.Verdict verdict = FileProbe.of(file).verdict();
      if (verdict == FileProbe.Verdict.FRAME
          || (verdict == FileProbe.Verdict.RECORDING && isCrowd(file))) {
        frames++;
      } else if (verdict != FileProbe.Verdict.OTHER && verdict != FileProbe.Verdict.BROKEN) {
        recordings++;
      }
      if (recordings + frames >= FILES_PROBED) {
        break;
      }
    }
    return frames > recordings;
  }

  /** Whether the file's few bodies are people: it is named as a frame is. */
  private boolean isCrowd(Path file) {
    boolean namedSo =
        (prefix + suffix).matches("(?i)(.*(frame|img|image)[-_ ]?)?(_keypoints)?\\.json");
    if (!namedSo || file.toFile().length() > FrameParser.MAX_BYTES) {
      return false;
    }
    try (RawRecording dump = new RawRecording(file.toString(), null)) {
      List<RawFrame> shots = new ArrayList<>();
      JsonFile.readFrames(file, dump, shots::add);
      return shots.size() == 1 && shots.get(0).people.size() <= 4;
    } catch (IOException | BadInputException e) {
      return false;
    }
  }

  @Override
  public Path label() {
    String own =
        (prefix + suffix.replaceFirst("(_keypoints)?(.*?)\\.\\w+(\\.gz)?$", "$2"))
            .replaceAll("^[-_. ]+|[-_. ]+$", "");
    return alone ? Path.of(folder) : Path.of(folder, own.isEmpty() ? "frames" : own);
  }

  @Override
  public List<Path> files() {
    return Arrays.stream(numbers.split(" ", -1)).map(this::file).toList();
  }

  @Override
  public void read(RawRecording dump) {
    dump.expectBodies();
    for (String number : numbers.split(" ", -1)) {
      Path file = file(number);
      List<RawFrame> parts = new ArrayList<>();
      try {
        ReadErrors.reading(file, () -> readFrame(file, dump, parts));
      } catch (BadInputException e) {
        String message = "" + e.getMessage();
        int place = message.indexOf(": ", file.toString().length());
        dump.reject(
            place < 0 ? file.toString() : message.substring(0, place),
            message.substring(place + 2),
            new byte[0]);
        parts.clear();
      }
      RawFrame shot = parts.isEmpty() ? new RawFrame(file.toString()) : parts.get(0);
      parts.stream().skip(1).forEach(part -> shot.people.addAll(part.people));
      shot.number = Double.parseDouble(number);
      dump.add(shot);
    }
  }

  private static List<RawFrame> readFrame(Path file, RawRecording dump, List<RawFrame> parts)
      throws IOException {
    Consumer<RawFrame> out =
        shot -> {
          parts.add(shot);
          RawRecording.limit(shot, parts.size(), RawFrame.MOST_PEOPLE, "people in one frame");
        };
    switch (FileKind.extension(file).equals("json") ? FileKind.JSON : FileKind.of(file)) {
      case NPY -> NumpyFile.readArray(file, dump, out);
      case TABLE -> TableFile.read(file, dump, out);
      default -> {
        JsonFile.readFrames(file, dump, out);
        if (parts.isEmpty()) {
          throw new BadInputException(file + ": the file is empty");
        }
      }
    }
    return parts;
  }

  private Path file(String number) {
    return Path.of(folder).resolve(prefix + number + suffix);
  }
}
