package org.bonestream.input;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;

/** Finds the recordings in files and folders. */
public final class Inputs {
  private Inputs() {}

  /** Sorted by name. What is missing or unreadable gives a recording whose {@code read} throws. */
  public static List<Recording> find(
      List<Path> inputs, InputSettings settings, Consumer<String> notes) {
    Map<String, List<Path>> groups = new TreeMap<>();
    List<Recording> found = new ArrayList<>();
    for (Path input : inputs) {
      try (Stream<Path> tree = Files.walk(input)) {
        for (Path file : tree.filter(Files::isRegularFile).sorted().toList()) {
          try (MessageFile messages = new MessageFile(file, reject -> {})) {
            Frame first = messages.next();
            if (first != null || file.equals(input)) {
              String key = file.getParent() + "/" + (first == null ? file : first.performer());
              groups.computeIfAbsent(key, unused -> new ArrayList<>()).add(file);
            } else {
              notes.accept(file + ": passed over, as it is no recording");
            }
          }
        }
      } catch (IOException | BadInputException e) {
        String cause = input + ": cannot be read";
        found.add(new Found(Found.Kind.UNREADABLE, "" + input, "", List.of(), 0, false, cause));
      }
    }
    for (List<Path> files : groups.values()) {
      List<String> paths = files.stream().map(Path::toString).toList();
      long bytes = files.stream().mapToLong(file -> file.toFile().length()).sum();
      found.add(
          new Found(Found.Kind.MESSAGES, paths.get(0), "", paths, bytes, paths.size() > 1, ""));
    }
    return found;
  }
}
