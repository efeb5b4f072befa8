package org.bonestream.input;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.bonestream.common.BadInputException;
import org.bonestream.input.raw.InputFiles;
import org.bonestream.input.raw.MessageText;
import org.bonestream.message.FrameParser;
import org.bonestream.message.Json;
import org.bonestream.message.TakeRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Takes the product's own output out of a search, where an input folder holds an archive. The
 * archive's manifests tell its files from the user's, who may share the folder.
 */
final class EarlierOutputs {
  private static final String MANIFESTS = ".takes";
  private static final Pattern SUFFIX =
      Pattern.compile("(\\.(landmarks|overlay|arkit|features))?\\.\\w+$");

  /** Just enough of a manifest; {@code solved} is null until the take's files are in place. */
  private record ManifestFiles(@Nullable TakeRecord solved) {}

  private final FileSearch search;
  private final Set<Path> visited = new HashSet<>();
  private final Set<Path> reports = new HashSet<>();

  /** The absolute paths of the archived takes' files, without their suffixes. */
  private final Set<String> takes = new HashSet<>();

  private final List<Path> savedLandmarks = new ArrayList<>();
  private int passedOver;

  EarlierOutputs(FileSearch search) {
    this.search = search;
  }

  /** Removes them from one folder's files, unless the user named them. */
  void extractFrom(Path folder, List<Path> files) {
    for (Path above = FileSearch.absolute(folder);
        above != null && visited.add(above);
        above = above.getParent()) {
      readManifests(above);
    }
    files.removeIf(file -> !search.wasNamed(file) && extract(file));
  }

  private boolean extract(Path file) {
    Path absolute = FileSearch.absolute(file);
    String name = InputFiles.name(file);
    boolean ofTake = !takes.isEmpty() && takes.contains(stem(absolute.toString()));
    if (ofTake && name.endsWith(".landmarks.jsonl")) {
      savedLandmarks.add(file);
      return true;
    }
    // An overlay shows a person, so even one that was copied elsewhere would give a take.
    boolean output =
        (ofTake && !FileKind.hasVideoName(file))
            || name.endsWith(".overlay.mp4")
            || reports.contains(absolute);
    passedOver += output ? 1 : 0;
    return output;
  }

  private void readManifests(Path archive) {
    if (!Files.isDirectory(archive.resolve(MANIFESTS))) {
      return;
    }
    reports.add(archive.resolve("report.json"));
    reports.add(archive.resolve("rejects.jsonl"));
    File[] manifests = archive.resolve(MANIFESTS).toFile().listFiles();
    for (File manifest : manifests == null ? new File[0] : manifests) {
      try (InputStream in = Files.newInputStream(manifest.toPath())) {
        TakeRecord take =
            Json.read(in.readNBytes(FrameParser.MAX_BYTES), ManifestFiles.class).solved;
        if (take != null && take.files() != null) {
          take.files().stream()
              .filter(Objects::nonNull)
              .forEach(file -> takes.add(stem(archive.resolve(file).toString())));
        }
      } catch (IOException | BadInputException | InvalidPathException e) {
        LoggerFactory.getLogger(EarlierOutputs.class).debug("{} is no manifest", manifest, e);
      }
    }
  }

  private static String stem(String file) {
    return SUFFIX.matcher(file).replaceFirst("");
  }

  /**
   * Returns the saved landmarks that are to be converted: those in an input folder without other
   * recordings. Beside the recordings that they came from, they would give each take twice.
   */
  List<Path> select(List<Path> inputs, List<Path> otherRecordings, Consumer<String> notes) {
    List<Path> onlyArchives =
        inputs.stream()
            .filter(
                input ->
                    Files.isDirectory(input)
                        && otherRecordings.stream()
                            // A live job keeps the frames of a take that it could not solve so.
                            .filter(file -> !file.toString().endsWith(".frames.jsonl"))
                            .noneMatch(file -> FileSearch.isIn(file, input)))
            .toList();
    List<Path> used =
        savedLandmarks.stream()
            .filter(file -> onlyArchives.stream().anyMatch(input -> FileSearch.isIn(file, input)))
            .toList();
    int unused = savedLandmarks.size() - used.size();
    if (passedOver + unused > 0) {
      notes.accept(
          MessageText.count(passedOver + unused, "file")
              + " of earlier output passed over"
              + (unused > 0 ? "; name its own folder to solve its saved landmarks again" : ""));
    }
    return used;
  }
}
