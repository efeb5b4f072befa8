package org.bonestream.gateway.topics;

import static org.assertj.core.api.Assertions.assertThat;

import org.bonestream.message.StatusMessage;
import org.bonestream.message.StatusMessage.ReaderStatus;
import org.junit.jupiter.api.Test;

class JobWatchTest {
  private static boolean isWellAfter(JobWatch watch, String job, String topic, long nowMs) {
    ReaderStatus reader = new ReaderStatus(topic, 0, 1, 0, 100, false, 1.0, 2, 0, 0);
    watch.accept(new StatusMessage(job, 0, reader, null), nowMs);
    return watch.report(nowMs).isWell();
  }

  @Test
  void aNamedGatewayHearsOnlyItsJob() {
    JobWatch watch = new JobWatch("bonestream", "landmarks");
    assertThat(isWellAfter(watch, "other", "landmarks", 0)).isFalse();
    assertThat(isWellAfter(watch, "bonestream", "landmarks", 0)).isTrue();
  }

  @Test
  void anUnnamedOneHearsTheJobThatReadsItsFrames() {
    JobWatch watch = new JobWatch(null, "landmarks");
    assertThat(isWellAfter(watch, "other", "other-landmarks", 0)).isFalse();
    assertThat(isWellAfter(watch, "studio", "landmarks", 0)).isTrue();
    assertThat(isWellAfter(watch, "renamed", "landmarks", 60_000)).isTrue();
    watch.accept(new StatusMessage("renamed", 0, null, "the disk is full"), 60_000);
    assertThat(watch.report(60_000).reason()).isEqualTo("the disk is full");
  }

  @Test
  void noOtherJobStandsInForTheOneWithTheDefaultName() {
    JobWatch watch = new JobWatch(null, "landmarks");
    assertThat(isWellAfter(watch, "bonestream", "landmarks", 0)).isTrue();
    assertThat(isWellAfter(watch, "other", "landmarks", 60_000)).isFalse();
  }
}
