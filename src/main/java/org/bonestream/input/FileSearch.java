package org.bonestream.input;

import java.io.IOException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.bonestream.input.raw.ReadErrors;

/** The files in and under the inputs, each once, by folder. */
final class FileSearch {
  private static final int DEEPEST = 64;

  final Map<Path, List<Path>> byFolder = new TreeMap<>();

  /** The message for each place that could not be searched. */
  final Map<Path, String> failures = new TreeMap<>();

  private final Set<Path> named = new HashSet<>();
  private final Set<Path> seen = new HashSet<>();

  /** Folders in {@code skipped} are not entered, unless they are inputs themselves. */
  FileSearch(List<Path> inputs, List<Path> skipped) {
    List<Path> closed = skipped.stream().map(FileSearch::absolute).toList();
    for (Path input : inputs) {
      named.add(absolute(input));
      try {
        Files.walkFileTree(
            input, Set.of(FileVisitOption.FOLLOW_LINKS), DEEPEST, new Visitor(input, closed));
      } catch (IOException e) {
        failures.put(input, input + ": " + ReadErrors.cause(e));
      }
    }
    byFolder.values().forEach(Collections::sort);
  }

  /** Whether the user gave this very file, so that it cannot be passed over. */
  boolean wasNamed(Path file) {
    return named.contains(absolute(file));
  }

  private static Path absolute(Path path) {
    return path.toAbsolutePath().normalize();
  }

  private final class Visitor extends SimpleFileVisitor<Path> {
    private final Path input;
    private final List<Path> closed;

    Visitor(Path input, List<Path> closed) {
      this.input = input;
      this.closed = closed;
    }

    @Override
    public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
      boolean skip =
          isHidden(folder) || (!folder.equals(input) && closed.contains(absolute(folder)));
      return skip ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
    }

    @Override
    public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
      if (isHidden(file) || !seen.add(absolute(file))) {
        return FileVisitResult.CONTINUE;
      }
      if (attributes.isRegularFile()) {
        Path folder = file.getParent() == null ? Path.of("") : file.getParent();
        byFolder.computeIfAbsent(folder, unused -> new ArrayList<>()).add(file);
      } else if (attributes.isDirectory()) {
        failures.put(file, file + ": over the limit of " + DEEPEST + " folders deep");
      } else if (file.equals(input) || (attributes.isSymbolicLink() && FileKind.isSearched(file))) {
        String cause =
            attributes.isSymbolicLink()
                ? "the link leads nowhere"
                : "it is a pipe or a device; save it as a file first";
        failures.put(file, file + ": " + cause);
      }
      return FileVisitResult.CONTINUE;
    }

    @Override
    public FileVisitResult visitFileFailed(Path file, IOException e) {
      if (!(e instanceof FileSystemLoopException)) {
        failures.put(file, file + ": " + ReadErrors.cause(e));
      }
      return FileVisitResult.CONTINUE;
    }

    /** What editors, spreadsheets and macOS leave beside the user's files. */
    private boolean isHidden(Path path) {
      String name = FileKind.name(path);
      return !path.equals(input)
          && (name.startsWith(".") || name.startsWith("~$") || name.equals("__MACOSX"));
    }
  }
}
