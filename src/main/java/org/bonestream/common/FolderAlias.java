package org.bonestream.common;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Kafka's {@code log.dirs} and Flink's {@code io.tmp.dirs} are lists with no way to escape a
 * separator, so each would take the folder {@code a,b} for two.
 */
public final class FolderAlias {
  private FolderAlias() {}

  /** The folder's absolute path or, if that has a separator, a link that lasts until exit. */
  public static Path withoutSeparators(Path folder) throws IOException {
    Path absolute = folder.toAbsolutePath();
    if (!hasSeparator(absolute)) {
      return absolute;
    }
    Path parent = Files.createTempDirectory("bonestream-link-");
    parent.toFile().deleteOnExit();
    if (hasSeparator(parent)) {
      throw new BadInputException(
          absolute
              + ": Kafka and Flink cannot use a path with ',' or '"
              + File.pathSeparator
              + "'");
    }
    Path link = Files.createSymbolicLink(parent.resolve("folder"), absolute);
    link.toFile().deleteOnExit();
    return link;
  }

  private static boolean hasSeparator(Path path) {
    return path.toString().contains(",") || path.toString().contains(File.pathSeparator);
  }
}
