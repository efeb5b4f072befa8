package org.bonestream.job.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import org.bonestream.job.live.OffsetProgress.EndOffsets;
import org.junit.jupiter.api.Test;

class LagMeterTest {
  private final Map<Integer, RecordMark> read = new HashMap<>();
  private final LagMeter lag = new LagMeter(new OffsetProgress(read)::next, read);

  @Test
  void lagIsTheWaitOfTheOldestUnreadMessage() {
    for (long second = 0; second <= 60; second++) {
      lag.add(new EndOffsets(second * 1000, Map.of(0, second * 30, 1, second)));
    }
    read.put(0, new RecordMark(289, 0, 0));
    read.put(1, new RecordMark(54, 0, 0));
    assertThat(lag.seconds(60_000)).isEqualTo(50);
    assertThat(lag.messages()).isEqualTo(1510 + 5);
  }

  @Test
  void aMessageAfterAnHourOfSilenceIsNotLate() {
    read.put(0, new RecordMark(9, 0, 0));
    lag.add(new EndOffsets(0, Map.of(0, 10L)));
    assertThat(lag.seconds(3_600_000)).isZero();
    lag.add(new EndOffsets(3_600_000, Map.of(0, 11L)));
    assertThat(lag.seconds(3_600_100)).isEqualTo(0.1);
  }

  @Test
  void aBacklogFromBeforeTheStartIsDatedByTheBroker() {
    lag.add(new EndOffsets(100_000, Map.of(0, 1000L)));
    read.put(0, new RecordMark(10, 0, 40_000));
    assertThat(lag.seconds(101_000)).isEqualTo(61);
    read.put(0, new RecordMark(999, 0, 50_000));
    assertThat(lag.seconds(102_000)).isZero();
  }

  @Test
  void hoursOfLagAreStillMeasuredToSeconds() {
    for (long poll = 0; poll <= 100_000; poll++) {
      lag.add(new EndOffsets(poll * 100, Map.of(0, poll)));
    }
    read.put(0, new RecordMark(49_998, 0, 0));
    assertThat(lag.seconds(10_000_000)).isBetween(5000.0, 5005.0);
    assertThat(lag.messages()).isEqualTo(50_001);
  }
}
