package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.FolderContents;
import org.bonestream.testing.JavaProcess;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoIT {
  @TempDir Path folder;

  @Test
  void theJarRunsTheDemoAnywhereAndTheLauncherConvertsToTheSameBytes() throws Exception {
    String jar = System.getProperty("bonestream.jar");
    assumeTrue(jar != null, "skipped: this needs the built jar, as under mvn verify");
    Files.copy(Path.of(jar), folder.resolve("copy.jar"));
    try (JavaProcess demo =
        JavaProcess.java(folder, List.of("-jar", "copy.jar", "demo"), Map.of())) {
      assertThat(demo.exitStatus()).as(demo.errors()).isZero();
      assertThat(demo.output()).contains("demo-out/boxing/", "demo-out/walk-turn/");
    }
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("copy.jar", "demo-out");

    Path link =
        Files.createSymbolicLink(
            folder.resolve("launcher"), Path.of("bonestream").toAbsolutePath());
    ExternalTools.run(link, "convert", "samples", "--out", folder.resolve("a folder"));
    assertThat(FolderContents.contents(folder.resolve("demo-out")))
        .hasSize(6)
        .isEqualTo(FolderContents.contents(folder.resolve("a folder")));
  }
}
