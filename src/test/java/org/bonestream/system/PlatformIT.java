package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bonestream.capture.Frame;
import org.bonestream.cli.Main;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The bare jar with another JDK, another locale and awkward folder names. */
class PlatformIT {
  private static final int FIRST_JDK_THAT_WARNS = 24;

  @TempDir Path folder;

  /** The shell makes the names, since this JVM may itself have no locale. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"$@\" inspect $E.jsonl",
        "mkdir in && cp $SAMPLE in/$E.jsonl && \"$@\" convert in",
        "mkdir $E && cd $E && \"$@\" convert $SAMPLE",
        "echo \"job: {out: $E}\" > job.yaml && \"$@\" run job.yaml --kafka-port 0 --http-port 0",
        "\"$@\" gateway --http-port 0 --set gateway.token=hunter2$E"
      })
  @EnabledOnOs(OS.LINUX)
  void withNoLocaleANameThatIsNotAsciiIsRefusedInOneLine(String command) throws Exception {
    String script =
        "cd \"$1\"; SAMPLE=$2; shift 2; E=$(printf '\\303\\251'); export LC_ALL=C; (%s) 2>&1; echo status $?; rm -rf ./*";
    String output =
        ExternalTools.run(
            "sh",
            "-c",
            script.formatted(command),
            "sh",
            folder,
            Path.of("samples/boxing/cam0.jsonl").toAbsolutePath(),
            Path.of(System.getProperty("java.home"), "bin", "java"),
            "-XX:TieredStopAtLevel=1",
            "-cp",
            JavaProcess.classPath(),
            Main.class.getName());
    assertThat(output)
        .matches("error: .*; set LC_ALL=C.UTF-8\nstatus 2\n")
        .doesNotContain("hunter2");
  }

  /** Kafka and Flink both split lists of folders at a comma, and Flink also at a colon. */
  @Test
  void aCommaInTheDataFolderWorks() throws Exception {
    try (JavaProcess run =
        JavaProcess.serve(folder, "--data", "a,b:c", "--set", "job.state=rocksdb")) {
      KafkaClients kafka = new KafkaClients(run.bootstrap());
      kafka.send(SampleFrames.take("p", 0, 30));
      kafka.send(List.of(Frame.end("p", "")));
      run.awaitOutput("p: 30 frames");
      assertThat(run.stop()).isZero();
    }
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("a,b:c", "out");
    assertThat(folder.resolve("a,b:c/kafka/landmarks-0")).isDirectory();
  }

  @Test
  void aNewJdkPrintsNoWarnings() throws Exception {
    String jar = System.getProperty("bonestream.jar");
    assumeTrue(jar != null, "skipped: it needs the built jar's manifest");
    Optional<Path> jdk = newJdk();
    assumeTrue(
        jdk.isPresent(), "skipped: /usr/lib/jvm has no JDK from " + FIRST_JDK_THAT_WARNS + " on");
    String output =
        ExternalTools.run(
            "sh",
            "-c",
            "exec \"$@\" 2>&1",
            "sh",
            jdk.orElseThrow().resolve("bin/java"),
            "-XX:TieredStopAtLevel=1",
            "-jar",
            jar,
            "demo",
            "--out",
            folder);
    assertThat(output).contains("boxing: 150 frames").doesNotContain("WARNING");
  }

  private static Optional<Path> newJdk() throws IOException {
    File[] homes = Objects.requireNonNullElse(new File("/usr/lib/jvm").listFiles(), new File[0]);
    for (File home : homes) {
      Path release = home.toPath().resolve("release");
      Matcher version =
          Pattern.compile("JAVA_VERSION=\"(\\d+)")
              .matcher(Files.exists(release) ? Files.readString(release) : "");
      if (version.find() && Integer.parseInt(version.group(1)) >= FIRST_JDK_THAT_WARNS) {
        return Optional.of(home.toPath());
      }
    }
    return Optional.empty();
  }
}
