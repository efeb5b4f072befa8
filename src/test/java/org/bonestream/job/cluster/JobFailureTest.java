package org.bonestream.job.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import org.apache.flink.util.SerializedThrowable;
import org.bonestream.common.BadInputException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.junit.jupiter.api.Test;

class JobFailureTest {
  /** Wrapped and serialized, as it comes from a task. */
  private static JobFailure fromTask(Throwable cause) {
    return JobFailure.of(new SerializedThrowable(new IllegalStateException("outer", cause)));
  }

  @Test
  void theRootCauseIsOneLineAndPrefersTheProductsOwnWords() {
    IOException root = new IOException("disk full\nsecond line");
    root.addSuppressed(new IOException("closing", new IOException("a side issue")));
    assertThat(fromTask(root).rootCause()).isEqualTo("java.io.IOException: disk full");
    assertThat(fromTask(root).isUnreadableState()).isFalse();
    assertThat(fromTask(new BadInputException("do this", root)).rootCause()).isEqualTo("do this");
  }

  @Test
  void stateOfALaterReleaseIsKnownByWhatStateIoThrows() throws IOException {
    byte[] later = StateIo.save(io -> io.versioned("a take", 9, fields -> {}));
    Stateful today = io -> io.versioned("a take", 2, fields -> {});
    assertThat(fromTask(catchThrowable(() -> StateIo.restore(today, later))).isFromLaterRelease())
        .isTrue();
    assertThat(
            fromTask(catchThrowable(() -> StateIo.restore(today, new byte[4])))
                .isFromLaterRelease())
        .isFalse();
  }
}
