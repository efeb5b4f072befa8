package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Fills a real file system, which takes the right to mount one. */
class FullDiskIT {
  @TempDir Path folder;

  private static boolean succeeds(String... command) throws InterruptedException {
    try {
      return new ProcessBuilder(command).redirectError(Redirect.DISCARD).start().waitFor() == 0;
    } catch (IOException noSuchProgram) {
      return false;
    }
  }

  @Test
  void aFullDiskIsForetoldAndNamedAndTheTakeGoesOnAfterwards() throws Exception {
    Path disk = Files.createDirectory(folder.resolve("disk"));
    assumeTrue(
        succeeds("mount", "-t", "tmpfs", "-o", "size=200m", "tmpfs", disk.toString()),
        "skipped: this user may not mount a tmpfs");
    try {
      fillAndResume(disk);
    } finally {
      ExternalTools.run("umount", "-l", disk);
    }
  }

  private void fillAndResume(Path disk) throws Exception {
    Path data = disk.resolve("data");
    List<Frame> take = SampleFrames.take("p", 0, 60);
    Path filler = disk.resolve("filler");
    try (JavaProcess run =
        JavaProcess.serve(folder, "--data", data, "--out", disk.resolve("out"))) {
      assertThat(run.errors())
          .contains(
              "warning: disk space is low for " + data,
              "warning: disk space is low for " + disk.resolve("out"));
      new KafkaClients(run.bootstrap()).send(take.subList(0, 30));
      assertThatIOException()
          .isThrownBy(
              () -> {
                try (OutputStream file = Files.newOutputStream(filler)) {
                  while (true) {
                    file.write(new byte[4096]);
                  }
                }
              });
      assertThat(run.exitStatus()).isEqualTo(2);
      assertThat(run.errors().lines().filter(line -> line.startsWith("error: ")))
          .singleElement()
          .asString()
          .contains(
              "the embedded broker has stopped", "No space left on device", "kafka.retention_mib");
    }
    Files.delete(filler);
    try (JavaProcess run =
        JavaProcess.serve(
            folder,
            "--data",
            data,
            "--out",
            disk.resolve("out"),
            "--set",
            "kafka.retention_mib=40")) {
      KafkaClients kafka = new KafkaClients(run.bootstrap());
      kafka.send(take.subList(30, 60));
      kafka.send(List.of(Frame.end("p", "")));
      run.awaitOutput("p: 60 frames");
    }
  }
}
