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
import org.bonestream.input.messages.MessageGroups;
import org.bonestream.input.npy.SensorArrays;
import org.bonestream.input.npy.SensorRecording;
import org.bonestream.input.raw.NameWords;

/** Finds the recordings in files and folders. */
public final class Inputs {
  private final InputSettings settings;
  private final Consumer<String> notes;
  private final FileSearch search;
  private final List<Path> messages = new ArrayList<>();
  private final List<CameraSource> sources = new ArrayList<>();
  private final Map<Path, List<Path>> sensors = new TreeMap<>();
  private final Map<Path, String> failures = new TreeMap<>();
  private final Map<String, Integer> otherEndings = new TreeMap<>();

  private Inputs(FileSearch search, InputSettings settings, Consumer<String> notes) {
    this.search = search;
    this.settings = settings;
    this.notes = notes;
  }

  /**
   * Sorted by name. What is missing or unreadable gives a recording whose {@code read} throws.
   *
   * @param notes told of the files in folders that are no recordings
   */
  public static List<Recording> find(
      List<Path> inputs, InputSettings settings, Consumer<String> notes) {
    return find(inputs, List.of(), settings, notes);
  }

  /** The same without the folders in {@code skipped}, such as the one that results go to. */
  public static List<Recording> find(
      List<Path> inputs, List<Path> skipped, InputSettings settings, Consumer<String> notes) {
    return new Inputs(new FileSearch(inputs, skipped), settings, notes).recordings(inputs);
  }

  public static long bytes(List<Path> files) {
    return files.stream().mapToLong(file -> file.toFile().length()).sum();
  }

  private List<Recording> recordings(List<Path> inputs) {
    failures.putAll(search.failures);
    search.byFolder.forEach(this::sort);
    if (!otherEndings.isEmpty()) {
      int count = otherEndings.values().stream().mapToInt(Integer::intValue).sum();
      String endings =
          otherEndings.keySet().stream()
              .limit(8)
              .map(ending -> "." + ending)
              .collect(Collectors.joining(", "));
      notes.accept(
          NameWords.count(count, "file") + " of other kinds passed over (" + endings + ")");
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
    Set<String> taken = new HashSet<>();
    for (CameraGroups.Group group : groups) {
      long bytes = group.sources().stream().mapToLong(source -> bytes(source.files())).sum();
      String name = group.label().toString().isEmpty() ? "." : group.label().toString();
      name = taken.add(name) ? name : group.sources().get(0).files().get(0) + " and on";
      found.add(
          new DetectorRecording(
              name, names.performer(group.label()), group.sources(), group.cameras(), bytes));
    }
    sensors.forEach(
        (label, files) -> {
          List<String> paths = files.stream().map(Path::toString).toList();
          boolean free = !label.toString().isEmpty() && taken.add(label.toString());
          found.add(
              new SensorRecording(
                  free ? label.toString() : paths.get(0),
                  names.performer(label),
                  paths,
                  bytes(files)));
        });
    found.addAll(new MessageGroups(settings).of(messages, names));
    failures.forEach(
        (path, message) ->
            found.add(new UnreadableRecording(path.toString(), names.performer(path), message)));
    found.sort(Comparator.comparing(Recording::name));
    return found;
  }

  private void sort(Path folder, List<Path> files) {
    takeSensors(folder, files);
    sources.addAll(FrameFiles.takeFrom(folder, files));
    for (Path file : files) {
      boolean named = search.wasNamed(file);
      if (!named && !FileKind.isSearched(file)) {
        otherEndings.merge(FileKind.extension(file), 1, Integer::sum);
        continue;
      }
      FileProbe probe = FileProbe.of(file);
      switch (probe.verdict()) {
        case MESSAGES -> messages.add(file);
        case RECORDING, FRAME -> sources.add(new CameraSource.Single(file.toString()));
        case SENSORS -> sensors.put(file, List.of(file));
        case OTHER, BROKEN -> {
          // A file without an ending may be anything.
          boolean broken =
              probe.verdict() == FileProbe.Verdict.BROKEN && !FileKind.extension(file).isEmpty();
          if (named || broken) {
            failures.put(file, probe.cause());
          } else {
            notes.accept(probe.cause() + "; passed over");
          }
        }
      }
    }
  }

  /** Either of the two arrays brings the other along. */
  private void takeSensors(Path folder, List<Path> files) {
    List<Path> pair =
        List.of(
            folder.resolve(SensorArrays.ACCELERATIONS + ".npy"),
            folder.resolve(SensorArrays.ORIENTATIONS + ".npy"));
    if (files.removeAll(pair)) {
      sensors.put(folder, pair);
    }
  }
}
