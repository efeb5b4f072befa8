package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher's build step, in a copy of the project whose Maven and Java are small scripts. */
class LauncherTest {
  @TempDir Path home;

  private void script(String name, String body) throws IOException {
    Path file = Files.writeString(home.resolve("bin").resolve(name), "#!/bin/sh\n" + body + "\n");
    assertThat(file.toFile().setExecutable(true)).isTrue();
  }

  private int launch() throws Exception {
    ProcessBuilder launcher =
        new ProcessBuilder("bash", "bonestream", "--version")
            .directory(home.toFile())
            .redirectErrorStream(true)
            .redirectOutput(home.resolve("log").toFile());
    launcher.environment().put("JAVA_HOME", home.toString());
    launcher
        .environment()
        .merge("PATH", home.resolve("bin").toString(), (path, bin) -> bin + ":" + path);
    return launcher.start().waitFor();
  }

  @Test
  void theWorkingJarStaysUntilANewOneIsBuilt() throws Exception {
    for (String folder : List.of("bin", "target", "src/main", "samples")) {
      Files.createDirectories(home.resolve(folder));
    }
    Files.copy(Path.of("bonestream"), home.resolve("bonestream"));
    Files.createFile(home.resolve("pom.xml"));
    Path jar = Files.writeString(home.resolve("target/bonestream.jar"), "old");
    Files.setLastModifiedTime(jar, FileTime.fromMillis(0));
    script("java", "exit 0");

    script("mvn", "printf half > target/bonestream.jar.new; exit 1");
    assertThat(launch()).isEqualTo(2);
    assertThat(home.resolve("log")).content().contains("the build failed");
    assertThat(jar).hasContent("old");

    script("mvn", "grep -q old target/bonestream.jar && printf new > target/bonestream.jar.new");
    assertThat(launch()).isZero();
    assertThat(jar).hasContent("new");
  }
}
