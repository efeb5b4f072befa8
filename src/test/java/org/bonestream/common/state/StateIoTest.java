package org.bonestream.common.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class StateIoTest {
  /**
   * Version 1 had only a count. Version 2 added a name, which an inner object with a version of its
   * own precedes.
   */
  private static final class Example implements Stateful {
    final int version;
    int count;
    String name = "unnamed";

    Example(int version) {
      this.version = version;
    }

    @Override
    public void transfer(StateIo io) throws IOException {
      io.versioned(
          "the example",
          version,
          outer -> {
            outer.versioned("its count", 5, inner -> count = inner.integer(count));
            if (outer.since(2)) {
              name = outer.text(name);
            }
          });
    }
  }

  private static byte[] saved(int version) throws IOException {
    Example example = new Example(version);
    example.count = 7;
    example.name = "given";
    return StateIo.save(example);
  }

  @Test
  void readersBranchOnTheStoredVersion() throws IOException {
    assertThat(StateIo.restore(new Example(2), saved(1)))
        .extracting("count", "name")
        .containsExactly(7, "unnamed");
    assertThat(StateIo.restore(new Example(2), saved(2)))
        .extracting("count", "name")
        .containsExactly(7, "given");
  }

  @Test
  void stateOfALaterReleaseIsRefused() {
    assertThatThrownBy(() -> StateIo.restore(new Example(2), saved(3)))
        .hasMessage(
            "the example has version 3, and this build reads 1 to 2; it is from a later release");
  }
}
