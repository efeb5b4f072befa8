package org.bonestream.detect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.bonestream.common.BadInputException;
import org.bonestream.testing.ExternalTools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModelStoreTest {
  @TempDir Path folder;

  private ModelStore withNpm(String script) throws IOException {
    Path npm = Files.writeString(folder.resolve("npm"), "#!/bin/sh\n" + script + "\n");
    assertThat(npm.toFile().setExecutable(true)).isTrue();
    return new ModelStore(folder.resolve("cache"), npm.toString());
  }

  private static void assertRefused(ModelStore store, String given, String... words) {
    assertThatThrownBy(() -> store.load(DetectorSize.LITE, given, note -> {}))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(words);
  }

  @Test
  void withoutNpmTheErrorNamesTheSetting() throws IOException {
    assertRefused(
        new ModelStore(folder, folder.resolve("no-npm").toString()),
        "",
        "npm is not installed",
        "input.models",
        ModelStore.PACKAGE);
    assertRefused(withNpm("echo no network; exit 1"), "", "no network", "input.models");
  }

  @Test
  void otherBytesAreNeitherUsedNorCached() throws IOException {
    assertRefused(withNpm("tar czf " + ModelStore.TARBALL + " npm.log"), "", "SHA-256");
    assertThat(folder.resolve("cache")).isEmptyDirectory();
  }

  @Test
  void theSettingTakesTheTarballOrAFolderAndNeedsNoNpm() throws Exception {
    ExternalTools.program("npm");
    PoseModels cached = ModelStore.ofUser().load(DetectorSize.LITE, "", note -> {});
    Path tarball = ModelStore.ofUser().cachedTarball();
    ExternalTools.run("tar", "xzf", tarball, "-C", folder);
    ModelStore offline = withNpm("exit 1");
    for (Path given : List.of(tarball, folder)) {
      assertThat(offline.load(DetectorSize.LITE, given.toString(), note -> {}).landmarks())
          .isEqualTo(cached.landmarks());
    }
    Files.write(folder.resolve("package").resolve(DetectorSize.LITE.fileName()), new byte[10]);
    assertRefused(offline, folder.toString(), "pose_landmark_lite.tflite", "SHA-256");

    assertThat(offline.loadBrowserBuild(DetectorSize.FULL, folder.toString(), note -> {}))
        .containsKeys("holistic.js", "pose_landmark_full.tflite");
    Path script = folder.resolve("package/holistic.js");
    Files.delete(script);
    Files.writeString(script, "alert(1)");
    assertThatThrownBy(
            () -> offline.loadBrowserBuild(DetectorSize.FULL, folder.toString(), note -> {}))
        .hasMessageContainingAll("holistic.js", "SHA-256");
  }
}
