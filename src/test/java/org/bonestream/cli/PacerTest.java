package org.bonestream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.bonestream.capture.Frame;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.Test;

class PacerTest {
  private final Pacer pacer = new Pacer(2, 10_000_000);

  private long dueMs(String performer, long us, long nowMs) {
    return pacer.dueNanos(
            new Frame(performer, "", "", us, SampleFrames.boxer(0)), nowMs * 1_000_000)
        / 1_000_000;
  }

  @Test
  void eachPerformerKeepsTheirOwnClockAndAWildTimeIsNotWaitedFor() {
    assertThat(dueMs("a", 0, 100)).isEqualTo(100);
    assertThat(dueMs("b", 1_700_000_000_000_000L, 100)).isEqualTo(100);
    assertThat(dueMs("a", 1_000_000, 100)).isEqualTo(600);
    assertThat(dueMs("b", 1_700_000_002_000_000L, 600)).isEqualTo(1100);
    assertThat(dueMs("a", 999_000_000, 1100)).isEqualTo(1100);
    assertThat(dueMs("a", 1_100_000, 1100)).isEqualTo(1100);
    assertThat(dueMs("a", 1_300_000, 1100)).isEqualTo(1200);
  }
}
