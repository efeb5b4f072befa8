package org.bonestream.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bonestream.input.messages.MessageGroups;
import org.bonestream.input.npy.SensorArrays;
import org.bonestream.input.npy.SensorRecording;
import org.bonestream.input.raw.InputFiles;
import org.bonestream.input.raw.MessageText;

/** Finds the recordings in files and folders. */
public final class Inputs {
  private final InputSettings settings;
  private final Consumer<String> notes;
  private final FileSearch search;
  private final FootageSearch footage;
  private final EarlierOutputs outputs;
  private final List<Path> messages = new ArrayList<>();

  private final List<CameraSource> sources = new ArrayList<>();
  private final Map<Path, List<Path>> sensors = new TreeMap<>();
  private final Map<Path, String> failures = new TreeMap<>();
  private final Map<String, Integer> otherExtensions = new TreeMap<>();

  private Inputs(FileSearch search, InputSettings settings, Consumer<String> notes) {
    this.search = search;
    this.settings = settings;
    this.notes = notes;
    footage = new FootageSearch(search, settings);
    outputs = new EarlierOutputs(search);
  }

  /**
   * Returns the recordings, sorted by name. An input that is missing or unreadable gives a
   * recording whose {@code read} throws.
   *
   * @param notes receives a note about the files in folders that are not recordings
   */
  public static List<Recording> find(
      List<Path> inputs, InputSettings settings, Consumer<String> notes) {
    return find(inputs, List.of(), settings, notes);
  }

  /** The same, without searching the folders in {@code skipped}, such as the output folder. */
  public static List<Recording> find(
      List<Path> inputs, List<Path> skipped, InputSettings settings, Consumer<String> notes) {
    return new Inputs(new FileSearch(inputs, skipped), settings, notes).recordings(inputs);
  }

  private List<Recording> recordings(List<Path> inputs) {
    failures.putAll(search.failures);
    search.byFolder.forEach(this::classify);
    sources.addAll(footage.select(inputs, sourceNames(), this::countOther, notes));
    messages.addAll(outputs.select(inputs, sourceNames(), notes));
    if (!otherExtensions.isEmpty()) {
      int count = otherExtensions.values().stream().mapToInt(Integer::intValue).sum();
      String extensions =
          otherExtensions.keySet().stream()
              .limit(8)
              .map(extension -> "." + extension)
              .collect(Collectors.joining(", "));
      notes.accept(
          MessageText.count(count, "file") + " of other kinds passed over (" + extensions + ")");
    }
    List<CameraGroups.Group> groups = CameraGroups.of(sources, settings);
    List<Path> labels = new ArrayList<>(messages);
    groups.forEach(group -> labels.add(group.label()));
    labels.addAll(sensors.keySet());
    labels.addAll(failures.keySet());
    if (labels.isEmpty()) {
      inputs.forEach(
          input -> failures.put(input, input + ": no recording was found in this folder"));
    }
    PerformerNames names = new PerformerNames(inputs, labels);
    List<Recording> found = new ArrayList<>();
    Set<String> usedNames = new HashSet<>();
    for (CameraGroups.Group group : groups) {
      long bytes =
          group.sources().stream().mapToLong(source -> InputFiles.totalBytes(source.files())).sum();
      String name = group.label().toString().isEmpty() ? "." : group.label().toString();
      name = usedNames.add(name) ? name : group.sources().get(0).files().get(0) + " and on";
      found.add(
          new DetectorRecording(
              name, names.performer(group.label()), group.sources(), group.cameras(), bytes));
    }
    sensors.forEach(
        (label, files) -> {
          List<String> paths = files.stream().map(Path::toString).toList();
          boolean unique = !label.toString().isEmpty() && usedNames.add(label.toString());
          found.add(
              new SensorRecording(
                  unique ? label.toString() : paths.get(0),
                  names.performer(label),
                  paths,
                  InputFiles.totalBytes(files)));
        });
    found.addAll(new MessageGroups(settings).of(messages, names::performer));
    failures.forEach(
        (path, message) ->
            found.add(new UnreadableRecording(path.toString(), names.performer(path), message)));
    found.sort(Comparator.comparing(Recording::name));
    return found;
  }

  /** A path for each source that has been found so far. */
  private List<Path> sourceNames() {
    return Stream.of(
            messages.stream(),
            sources.stream().map(FootageSearch::nameOf),
            sensors.values().stream().map(files -> files.get(0)))
        .flatMap(files -> files)
        .toList();
  }

  private void countOther(Path file) {
    otherExtensions.merge(InputFiles.extension(file), 1, Integer::sum);
  }

  private void classify(Path folder, List<Path> files) {
    outputs.extractFrom(folder, files);
    footage.extractPictures(folder, files);
    extractSensors(folder, files);
    sources.addAll(FrameFiles.extractFrom(folder, files));
    for (Path file : files) {
      boolean named = search.wasNamed(file);
      if (!named && !FileKind.isSearched(file)) {
        countOther(file);
        continue;
      }
      FileProbe probe = FileProbe.of(file);
      switch (probe.verdict()) {
        case MESSAGES -> messages.add(file);
        case RECORDING, FRAME -> sources.add(new CameraSource.Single(file.toString()));
        case VIDEO -> footage.addVideo(file);
        case SENSORS -> sensors.put(file, List.of(file));
        case OTHER, BROKEN -> {
          // A file without an extension may be anything, so it is not reported as broken.
          boolean broken =
              probe.verdict() == FileProbe.Verdict.BROKEN && !InputFiles.extension(file).isEmpty();
          if (named || broken) {
            failures.put(file, probe.cause());
          } else {
            notes.accept(probe.cause() + "; passed over");
          }
        }
      }
    }
  }

  /**
   * Moves a folder's two sensor arrays from the list into one recording. Naming either file selects
   * both.
   */
  private void extractSensors(Path folder, List<Path> files) {
    List<Path> pair =
        List.of(
            folder.resolve(SensorArrays.ACCELERATIONS + ".npy"),
            folder.resolve(SensorArrays.ORIENTATIONS + ".npy"));
    if (files.removeAll(pair)) {
      sensors.put(folder, pair);
    }
  }
}
