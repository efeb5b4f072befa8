package org.bonestream.job.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.configuration.Configuration;
import org.bonestream.settings.SettingsBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointFolderTest {
  @TempDir Path data;

  private Path make(String folder, boolean complete) throws IOException {
    Path made = Files.createDirectories(data.resolve("checkpoints/bonestream").resolve(folder));
    Files.createFile(made.resolve(complete ? "_metadata" : "._metadata.inprogress"));
    return made;
  }

  private String start() throws IOException {
    Configuration options = new Configuration();
    CheckpointFolder.of(
            new SettingsBuilder().set("job.data", data.toString()).build().job(), options)
        .beginRun(options);
    return options.getString(CheckpointFolder.RESTORE_OPTION, "");
  }

  @Test
  void aStartResumesFromTheLatestWholeStateAndClearsOnlyOlderOnes() throws IOException {
    assertThat(start()).isEmpty();
    Path old = make("run-9/job/chk-500", true);
    make("run-10/job/chk-9", true);
    Path latest = make("run-10/job/chk-10", true);
    make("run-10/job/chk-11", false);
    make("run-11/job/chk-11", false);
    assertThat(start()).endsWith("run-10/job/chk-10");
    assertThat(start()).endsWith("run-10/job/chk-10");
    assertThat(latest).exists();
    assertThat(old).doesNotExist();
    make("run-13/job/chk-12", true);
    make("run-13/savepoint-abc", true);
    assertThat(start()).endsWith("run-13/savepoint-abc");
  }
}
