package org.bonestream.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** The reference data that lies beside the checkout, and is no part of it. */
public final class ReferenceData {
  private ReferenceData() {}

  /** A file or folder of {@code ../shared}. Skips the calling test where it is absent. */
  public static Path path(String relative) {
    Path path = Path.of("..", "shared").resolve(relative).toAbsolutePath().normalize();
    assumeTrue(Files.exists(path), "skipped: ../shared/" + relative + " is absent");
    return path;
  }
}
