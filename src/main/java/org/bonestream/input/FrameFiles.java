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
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.bonestream.common.BadInputException;
import org.bonestream.input.json.JsonFile;
import org.bonestream.input.npy.NumpyFile;
import org.bonestream.input.raw.InputFiles;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.raw.ReadErrors;
import org.bonestream.input.table.TableFile;
import org.bonestream.message.FrameParser;

/**
 * A sequence of files that hold one frame each, and whose names differ only in the frame number, as
 * OpenPose's {@code --write_json} saves them.
 *
 * @param numbers the frame numbers as the names spell them, in order. They are one string,
 *     separated by spaces, to stay compact: an hour at 60 fps has 216,000.
 * @param alone whether this is the only sequence in its folder, which then gives it its name
 */
record FrameFiles(String folder, String prefix, String suffix, String numbers, boolean alone)
    implements CameraSource {
  private static final Pattern DIGITS = Pattern.compile("\\d+");

  /** OpenPose pads its frame numbers to this many digits. */
  private static final int OPENPOSE_DIGITS = 12;

  private static final int FILES_PROBED = 3;

  /**
   * Finds the sequences of frames among one folder's files, and removes their files from the list.
   */
  static List<FrameFiles> extractFrom(Path folder, List<Path> files) {
    return extractFrom(folder, files, FileKind::isSearched, FrameFiles::holdsFrames);
  }

  /** The same for any kind of file, and for the sequences that pass a test. */
  static List<FrameFiles> extractFrom(
      Path folder, List<Path> files, Predicate<Path> kind, Predicate<FrameFiles> wanted) {
    Map<String, List<String>> byPattern = new TreeMap<>();
    for (Path file : files) {
      String name = InputFiles.name(file);
      if (kind.test(file) && DIGITS.matcher(name).find()) {
        byPattern
            .computeIfAbsent(DIGITS.matcher(name).replaceAll("/"), unused -> new ArrayList<>())
            .add(name);
      }
    }
    List<FrameFiles> sequences = new ArrayList<>();
    for (List<String> names : byPattern.values()) {
      sequences.addAll(split(folder, names));
    }
    sequences.removeIf(wanted.negate());
    Set<Path> taken = new HashSet<>();
    sequences.forEach(sequence -> taken.addAll(sequence.files()));
    files.removeIf(taken::contains);
    boolean only = sequences.size() == 1;
    return sequences.stream()
        .map(
            sequence ->
                new FrameFiles(
                    sequence.folder, sequence.prefix, sequence.suffix, sequence.numbers, only))
        .toList();
  }

  /**
   * Splits names that differ only in their digits into sequences. The run of digits with the most
   * distinct values is taken for the frame number, unless one has OpenPose's length; the other runs
   * number cameras or videos.
   */
  private static List<FrameFiles> split(Path folder, List<String> names) {
    List<List<MatchResult>> parts =
        names.stream().map(name -> DIGITS.matcher(name).results().toList()).toList();
    int counter = 0;
    long maxValues = 0;
    for (int i = 0; i < parts.get(0).size(); i++) {
      int at = i;
      long values = parts.stream().map(digits -> digits.get(at).group()).distinct().count();
      values *=
          parts.get(0).get(i).group().length() == OPENPOSE_DIGITS && values > 1 ? names.size() : 1;
      counter = values >= maxValues ? i : counter;
      maxValues = Math.max(maxValues, values);
    }
    Map<String, List<String>> byRest = new TreeMap<>();
    for (int i = 0; i < names.size(); i++) {
      MatchResult digits = parts.get(i).get(counter);
      String rest =
          names.get(i).substring(0, digits.start()) + "/" + names.get(i).substring(digits.end());
      byRest.computeIfAbsent(rest, unused -> new ArrayList<>()).add(digits.group());
    }
    List<FrameFiles> sequences = new ArrayList<>();
    byRest.forEach(
        (rest, numbers) -> {
          numbers.sort(Comparator.comparingDouble(Double::parseDouble));
          int slash = rest.indexOf('/');
          if (numbers.size() > 1) {
            sequences.add(
                new FrameFiles(
                    folder.toString(),
                    rest.substring(0, slash),
                    rest.substring(slash + 1),
                    String.join(" ", numbers),
                    false));
          }
        });
    return sequences;
  }

  /**
   * Whether these files hold one frame each. A list of two people looks like a list of two frames,
   * so several files are probed and the majority decides.
   */
  private boolean holdsFrames() {
    int recordings = 0;
    int frames = 0;
    for (Path file : files()) {
      FileProbe.Verdict verdict = FileProbe.of(file).verdict();
      if (verdict == FileProbe.Verdict.FRAME
          || (verdict == FileProbe.Verdict.RECORDING && isFrameOfSeveralPeople(file))) {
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

  /**
   * Whether a file with a few bodies is one frame with several people, and not a short recording.
   * It must be named as frames usually are.
   */
  private boolean isFrameOfSeveralPeople(Path file) {
    boolean namedAsFrame =
        (prefix + suffix).matches("(?i)(.*(frame|img|image)[-_ ]?)?(_keypoints)?\\.json");
    if (!namedAsFrame || file.toFile().length() > FrameParser.MAX_BYTES) {
      return false;
    }
    try (RawRecording recording = new RawRecording(file.toString(), null)) {
      List<RawFrame> frames = new ArrayList<>();
      JsonFile.readFrames(file, recording, frames::add);
      return frames.size() == 1 && frames.get(0).people().size() <= 4;
    } catch (IOException | BadInputException e) {
      return false;
    }
  }

  @Override
  public Path label() {
    String stem =
        (prefix + suffix.replaceFirst("(_keypoints)?(.*?)\\.\\w+(\\.gz)?$", "$2"))
            .replaceAll("^[-_. ]+|[-_. ]+$", "");
    return alone ? Path.of(folder) : Path.of(folder, stem.isEmpty() ? "frames" : stem);
  }

  @Override
  public List<Path> files() {
    return Arrays.stream(numbers.split(" ", -1)).map(this::file).toList();
  }

  @Override
  public void read(RawRecording recording) {
    recording.expectBodies();
    for (String number : numbers.split(" ", -1)) {
      Path file = file(number);
      List<RawFrame> parts = new ArrayList<>();
      try {
        ReadErrors.reading(file, () -> readFrame(file, recording, parts));
      } catch (BadInputException e) {
        String message = "" + e.getMessage();
        int causeStart = message.indexOf(": ", file.toString().length());
        recording.reject(
            causeStart < 0 ? file.toString() : message.substring(0, causeStart),
            message.substring(causeStart + 2),
            new byte[0]);
        parts.clear();
      }
      RawFrame frame = parts.isEmpty() ? new RawFrame(file.toString()) : parts.get(0);
      parts.stream().skip(1).forEach(part -> part.people().forEach(frame::addPerson));
      frame.setNumber(Double.parseDouble(number));
      recording.add(frame);
    }
  }

  private static List<RawFrame> readFrame(Path file, RawRecording recording, List<RawFrame> parts)
      throws IOException {
    Consumer<RawFrame> out =
        frame -> {
          parts.add(frame);
          RawRecording.checkLimit(frame, parts.size(), RawFrame.MAX_PEOPLE, "people in one frame");
        };
    switch (InputFiles.extension(file).equals("json") ? FileKind.JSON : FileKind.of(file)) {
      case NPY -> NumpyFile.readArray(file, recording, out);
      case TABLE -> TableFile.read(file, recording, out);
      default -> {
        JsonFile.readFrames(file, recording, out);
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
