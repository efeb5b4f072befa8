package org.bonestream.job.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

class OffsetProgressTest {
  private final Map<Integer, RecordMark> read = new HashMap<>();
  private final OffsetProgress backlog = new OffsetProgress(read);

  @Test
  void everyPartitionMustBeReadToItsEnd() {
    OffsetProgress.EndOffsets endOffsets =
        new OffsetProgress.EndOffsets(0, Map.of(0, 5L, 1, 7L, 2, 0L));
    backlog.skipTo(0, 5);
    assertThat(backlog.hasRead(endOffsets)).isFalse();
    read.put(1, new RecordMark(6, 0, 0));
    assertThat(backlog.hasRead(endOffsets)).isTrue();
  }

  @Test
  void offsetsWithNoRecordArePassedOnlyByAReaderThatStaysIdle() {
    OffsetProgress.EndOffsets endOffsets = new OffsetProgress.EndOffsets(0, Map.of(0, 1000L));
    for (long offset = 0; offset < 100; offset++) {
      read.put(0, new RecordMark(offset, 0, 0));
      backlog.idleBefore(endOffsets);
    }
    assertThat(backlog.hasRead(endOffsets)).isFalse();
    for (int i = 0; i < 50; i++) {
      backlog.idleBefore(endOffsets);
    }
    assertThat(backlog.hasRead(endOffsets)).isTrue();
  }
}
