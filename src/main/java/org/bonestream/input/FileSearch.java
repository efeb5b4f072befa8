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
import org.bonestream.input.raw.InputFiles;
import org.bonestream.input.raw.ReadErrors;

/** Walks the input paths and lists each file once, grouped by folder. */
final class FileSearch {
  private static final int MAX_DEPTH = 64;

  final Map<Path, List<Path>> byFolder = new TreeMap<>();

  /** The error message for each path that could not be searched. */
  final Map<Path, String> failures = new TreeMap<>();

  private final Set<Path> named = new HashSet<>();
  private final Set<Path> visited = new HashSet<>();

  /** Folders in {@code skipped} are not entered, unless they are inputs themselves. */
  FileSearch(List<Path> inputs, List<Path> skipped) {
    List<Path> excluded = skipped.stream().map(FileSearch::absolute).toList();
    for (Path input : inputs) {
      named.add(absolute(input));
      try {
        Files.walkFileTree(
            input, Set.of(FileVisitOption.FOLLOW_LINKS), MAX_DEPTH, new Visitor(input, excluded));
      } catch (IOException e) {
        failures.put(input, input + ": " + ReadErrors.cause(e));
      }
    }
    byFolder.values().forEach(Collections::sort);
  }

  /** Whether the user named this file itself, in which case it must not be skipped. */
  boolean wasNamed(Path file) {
    return named.contains(absolute(file));
  }

  static boolean isIn(Path file, Path folder) {
    return absolute(file).startsWith(absolute(folder));
  }

  static Path absolute(Path path) {
    return path.toAbsolutePath().normalize();
  }

  private final class Visitor extends SimpleFileVisitor<Path> {
    private final Path input;
    private final List<Path> excluded;

    Visitor(Path input, List<Path> excluded) {
      this.input = input;
      this.excluded = excluded;
    }

    @Override
    public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
      boolean skip =
          isHidden(folder) || (!folder.equals(input) && excluded.contains(absolute(folder)));
      return skip ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
    }

    @Override
    public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
      if (isHidden(file) || !visited.add(absolute(file))) {
        return FileVisitResult.CONTINUE;
      }
      if (attributes.isRegularFile()) {
        Path folder = file.getParent() == null ? Path.of("") : file.getParent();
        byFolder.computeIfAbsent(folder, unused -> new ArrayList<>()).add(file);
      } else if (attributes.isDirectory()) {
        failures.put(file, file + ": over the limit of " + MAX_DEPTH + " folders deep");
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

    /**
     * Whether this is a hidden or temporary file, such as editors, spreadsheets and macOS leave
     * beside the user's files.
     */
    private boolean isHidden(Path path) {
      String name = InputFiles.name(path);
      return !path.equals(input)
          && (name.startsWith(".") || name.startsWith("~$") || name.equals("__MACOSX"));
    }
  }
}
