package org.bonestream.filter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LookaheadTest {
  @ParameterizedTest
  @ValueSource(longs = {1, 8_333, 66_666, 60_000_000})
  void eachItemIsFinishedOnceInOrderWithContextInBoundedMemory(long stepUs) {
    List<Long> times = LongStream.range(0, 20_000).map(i -> i * stepUs).boxed().toList();
    long context = Math.min(1_000_000, 512 * stepUs);
    List<Long> finished = new ArrayList<>();
    Lookahead<Long> lookahead =
        new Lookahead<>(
            1,
            time -> time,
            (window, from, to) -> {
              assertThat(window).hasSizeLessThan(7000);
              assertThat(window.get(0))
                  .isLessThanOrEqualTo(Math.max(0, window.get(from) - context));
              assertThat(window.get(window.size() - 1))
                  .isGreaterThanOrEqualTo(Math.min(19_999 * stepUs, window.get(to - 1) + context));
              finished.addAll(window.subList(from, to));
            });
    times.forEach(lookahead);
    lookahead.end();
    assertThat(finished).isEqualTo(times);
  }
}
