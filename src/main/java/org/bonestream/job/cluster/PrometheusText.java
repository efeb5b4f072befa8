package org.bonestream.job.cluster;

import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.regex.Pattern;
import org.apache.flink.metrics.CharacterFilter;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.LogicalScopeProvider;
import org.apache.flink.metrics.Meter;
import org.apache.flink.metrics.Metric;
import org.apache.flink.metrics.MetricConfig;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.reporter.MetricReporter;
import org.jspecify.annotations.Nullable;

/**
 * The embedded cluster's metrics in Prometheus's text format, version 0.0.4. Flink's own reporter
 * listens on every interface, so it is not used, but the names are the ones that it gives.
 */
public final class PrometheusText {
  /** These change at each start or restart, and each change would begin new time series. */
  private static final Pattern DROPPED_LABEL = Pattern.compile("host|.*_id|task_attempt_num");

  /** The Kafka clients' own metrics, of which there are hundreds for each task. */
  private static final Pattern DROPPED_SCOPE = Pattern.compile("Kafka(Producer|Consumer)");

  private static final Pattern NOT_IN_NAME = Pattern.compile("\\W");

  /** By name, and then by labels. */
  private final Map<String, Map<String, Metric>> families = new TreeMap<>();

  MetricReporter reporter() {
    return new MetricReporter() {
      @Override
      public void open(MetricConfig config) {}

      @Override
      public void close() {}

      @Override
      public void notifyOfAddedMetric(Metric metric, String name, MetricGroup group) {
        add(name(name, group), labels(group.getAllVariables()), metric);
      }

      @Override
      public void notifyOfRemovedMetric(Metric metric, String name, MetricGroup group) {
        remove(name(name, group), labels(group.getAllVariables()), metric);
      }
    };
  }

  synchronized void add(String name, String labels, Metric metric) {
    if (!DROPPED_SCOPE.matcher(name).find()) {
      families.computeIfAbsent(name, unused -> new ConcurrentSkipListMap<>()).put(labels, metric);
    }
  }

  /** A restarted task may have registered the successor already, which stays. */
  private synchronized void remove(String name, String labels, Metric metric) {
    Map<String, Metric> series = families.get(name);
    if (series != null) {
      series.remove(labels, metric);
    }
  }

  private static String name(String metric, MetricGroup group) {
    String scope =
        LogicalScopeProvider.castFrom(group).getLogicalScope(CharacterFilter.NO_OP_FILTER, '_');
    return NOT_IN_NAME.matcher("flink_" + scope + "_" + metric).replaceAll("_");
  }

  /** Flink's variables have names such as {@code <job_name>}. */
  static String labels(Map<String, String> variables) {
    StringJoiner labels = new StringJoiner(",", "{", "}").setEmptyValue("");
    new TreeMap<>(variables)
        .forEach(
            (variable, value) -> {
              String name = NOT_IN_NAME.matcher(variable.replaceAll("[<>]", "")).replaceAll("_");
              if (!DROPPED_LABEL.matcher(name).matches()) {
                String escaped =
                    value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
                labels.add(name + "=\"" + escaped + "\"");
              }
            });
    return labels.toString();
  }

  /** The present value of every metric that is a number. */
  public String scrape() {
    Map<String, Map<String, Metric>> now;
    // Gauges are read without the lock, since they may take locks of tasks that register metrics.
    synchronized (this) {
      now = new TreeMap<>(families);
    }
    StringBuilder text = new StringBuilder();
    now.forEach(
        (name, series) -> {
          int start = text.length();
          series.forEach(
              (labels, metric) -> {
                Number value = value(metric);
                if (value != null) {
                  if (text.length() == start) {
                    text.append(
                        "# TYPE " + name + (metric instanceof Counter ? " counter\n" : " gauge\n"));
                  }
                  text.append(
                      name + labels + " " + value.toString().replace("Infinity", "Inf") + "\n");
                }
              });
        });
    return text.toString();
  }

  private static @Nullable Number value(Metric metric) {
    if (metric instanceof Counter counter) {
      return counter.getCount();
    }
    if (metric instanceof Meter meter) {
      return meter.getRate();
    }
    try {
      Object value = metric instanceof Gauge<?> gauge ? gauge.getValue() : null;
      if (value instanceof Boolean flag) {
        return flag ? 1 : 0;
      }
      return value instanceof Number number ? number : null;
    } catch (RuntimeException closing) {
      // The gauge of a task that is being closed has no value.
      return null;
    }
  }
}
