package org.bonestream.gateway.topics;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;

/** An archive in a folder of this machine. */
public record LocalArchiveFiles(Path folder) implements ArchiveFiles {
  @Override
  public boolean isOffered(String name) {
    return find(name).isPresent();
  }

  @Override
  public OptionalLong size(String name) throws IOException {
    Optional<Path> file = find(name);
    return file.isPresent() ? OptionalLong.of(Files.size(file.get())) : OptionalLong.empty();
  }

  @Override
  public InputStream open(String name) throws IOException {
    return Files.newInputStream(find(name).orElseThrow(() -> new NoSuchFileException(name)));
  }

  /** Returns the file only if its real path, with symbolic links resolved, is in the archive. */
  private Optional<Path> find(String name) {
    try {
      Path file = folder.resolve(name).toRealPath();
      boolean inside = file.startsWith(folder.toRealPath()) && Files.isRegularFile(file);
      return inside ? Optional.of(file) : Optional.empty();
    } catch (IOException | InvalidPathException e) {
      return Optional.empty();
    }
  }
}
