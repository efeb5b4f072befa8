package org.bonestream.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Programs that are not ours. A missing one skips the test, except in CI, where it fails. */
public final class ExternalTools {
  private ExternalTools() {}

  public static Path program(String name) {
    Optional<Path> found =
        Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
            .map(folder -> Path.of(folder, name))
            .filter(Files::isExecutable)
            .findFirst();
    require(found.isPresent(), name + " is not on the PATH");
    return found.orElseThrow();
  }

  /** The folder of a package that {@code npm ci --prefix src/test/node} installs. */
  public static Path nodeModule(String name) {
    program("node");
    Path module = Path.of("src/test/node/node_modules", name).toAbsolutePath();
    require(Files.isDirectory(module), name + " is missing: run npm ci --prefix src/test/node");
    return module;
  }

  /** PyTorch is on the class path with Maven's profile {@code training}. */
  public static void requirePyTorch() {
    require(
        ExternalTools.class.getResource("/ai/djl/pytorch/engine/PtEngine.class") != null,
        "PyTorch is not on the class path: give Maven -Ptraining");
  }

  /** Runs a command, expects status 0, and returns its standard output. */
  public static String run(Object... command) throws IOException, InterruptedException {
    Path out = Files.createTempFile("tool", ".out");
    Path err = Files.createTempFile("tool", ".err");
    Process process =
        new ProcessBuilder(Arrays.stream(command).map(String::valueOf).toList())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    try {
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).as("%s ends", command[0]).isTrue();
      String output = Files.readString(out);
      assertThat(process.exitValue()).as("%s%s", output, Files.readString(err)).isZero();
      return output;
    } finally {
      process.destroyForcibly();
      Files.delete(out);
      Files.delete(err);
    }
  }

  private static void require(boolean present, String message) {
    if (System.getenv("CI") != null) {
      assertThat(present).as(message).isTrue();
    }
    assumeTrue(present, "skipped: " + message);
  }
}
