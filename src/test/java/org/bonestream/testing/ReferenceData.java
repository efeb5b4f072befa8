package org.bonestream.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;

/**
 * Benchmarks, real files and rigs that are no part of this repository. CONTRIBUTING.md describes
 * the folder.
 */
public final class ReferenceData {
  /** The environment variable that names the folder. */
  public static final String SETTING = "BONESTREAM_REFERENCE_DATA";

  /** Marks a test that reads reference data, so that Maven's {@code -Dgroups} can choose it. */
  public static final String TAG = "reference-data";

  private ReferenceData() {}

  public static boolean isSet() {
    return !System.getenv().getOrDefault(SETTING, "").isEmpty();
  }

  /**
   * A file or folder of the data. The calling test is skipped if the variable is not set, and fails
   * if it is set and the file is missing.
   */
  public static Path path(String relative) {
    assumeTrue(isSet(), "skipped: " + SETTING + " does not name a folder of reference data");
    Path path = Path.of(System.getenv(SETTING)).resolve(relative).toAbsolutePath().normalize();
    assertThat(path).as("reference data under %s", SETTING).exists();
    return path;
  }
}
