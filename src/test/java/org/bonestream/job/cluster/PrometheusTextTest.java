package org.bonestream.job.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.SimpleCounter;
import org.junit.jupiter.api.Test;

class PrometheusTextTest {
  @Test
  void numbersAreGroupedByNameWithEscapedLabels() {
    PrometheusText text = new PrometheusText();
    SimpleCounter frames = new SimpleCounter();
    frames.inc(7);
    String labels = PrometheusText.labels(Map.of("<job_name>", "a\"b\\\n", "<tm_id>", "x"));
    text.add("frames", labels, frames);
    text.add("lag", "", (Gauge<Double>) () -> Double.POSITIVE_INFINITY);
    text.add("frames", PrometheusText.labels(Map.of("<subtask_index>", "1")), new SimpleCounter());
    text.add("path", "", (Gauge<String>) () -> "not a number");
    text.add(
        "closing",
        "",
        (Gauge<Long>)
            () -> {
              throw new IllegalStateException();
            });
    assertThat(text.scrape().lines())
        .containsExactly(
            "# TYPE frames counter",
            "frames{job_name=\"a\\\"b\\\\\\n\"} 7",
            "frames{subtask_index=\"1\"} 0",
            "# TYPE lag gauge",
            "lag Inf");
  }
}
