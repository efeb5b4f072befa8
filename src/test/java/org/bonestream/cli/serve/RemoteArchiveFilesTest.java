package org.bonestream.cli.serve;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.bonestream.job.archive.ArchiveFolder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RemoteArchiveFilesTest {
  @TempDir Path folder;

  @Test
  void noNameLeadsOutOfTheArchive() throws Exception {
    Path outside = Files.writeString(folder.resolve("outside"), "x");
    Files.writeString(Files.createDirectories(folder.resolve("out/p")).resolve("a.bvh"), "abc");
    RemoteArchiveFiles files =
        new RemoteArchiveFiles(new ArchiveFolder(folder.resolve("out").toString()));
    assertThat(files.size("p/a.bvh")).hasValue(3);
    for (String name :
        List.of(
            "../outside",
            " ../outside",
            "p/../../outside",
            "..\\outside",
            outside.toString(),
            "file:" + outside,
            "p",
            "p/b.bvh",
            "")) {
      assertThat(files.size(name)).as(name).isEmpty();
    }
  }
}
