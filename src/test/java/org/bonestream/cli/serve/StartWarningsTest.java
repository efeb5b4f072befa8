package org.bonestream.cli.serve;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StartWarningsTest {
  private static final long GIB = 1L << 30;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          delete         | 604800000 | -1   | retention.ms=604800000
          delete         | -1        | 1000 | retention.bytes=1000
          compact        | 604800000 | -1   | cleanup.policy=compact
          compact,delete | 5         | -1   | cleanup.policy=compact,delete and retention.ms=5
          """)
  void eachWayForTakesToBeDroppedIsNamed(String policy, String ms, String bytes, String named) {
    Map<String, String> options =
        Map.of("cleanup.policy", policy, "retention.ms", ms, "retention.bytes", bytes);
    assertThat(TopicPolicies.takesWarnings("t", options))
        .singleElement()
        .asString()
        .startsWith("the topic t has " + named + ", so");
  }

  @Test
  void lowSpaceIsToldOnceAndAgainWhenItHalvesOrComesBack() {
    DiskSpace disk = new DiskSpace(Path.of("data"), "it matters");
    assertThat(disk.check(6 * GIB, 1000 * GIB)).isEmpty();
    assertThat(disk.check(4 * GIB, 1000 * GIB))
        .contains("disk space is low for data, with 4096 MiB free; it matters");
    assertThat(disk.check(3 * GIB, 1000 * GIB)).isEmpty();
    assertThat(disk.check(2 * GIB, 1000 * GIB)).isPresent();
    assertThat(disk.check(0, 1000 * GIB)).isPresent();
    assertThat(disk.check(0, 1000 * GIB)).isEmpty();
    assertThat(disk.check(100 * GIB, 1000 * GIB)).isEmpty();
    assertThat(disk.check(4 * GIB, 1000 * GIB)).isPresent();
  }

  @Test
  void aSmallDiskThatIsMostlyFreeAndAMissingOneAreNotLow() {
    DiskSpace disk = new DiskSpace(Path.of("data"), "it matters");
    assertThat(disk.check(4 * GIB, 8 * GIB)).isEmpty();
    assertThat(disk.check(0, 0)).isEmpty();
  }

  @Test
  void theEmbeddedBrokerWarnsOnWindowsOnly() {
    assertThat(EmbeddedBroker.warningFor("Windows 11").orElseThrow())
        .contains("WSL 2", "--bootstrap");
    assertThat(EmbeddedBroker.warningFor("Linux")).isEmpty();
    assertThat(EmbeddedBroker.warningFor("Mac OS X")).isEmpty();
  }
}
