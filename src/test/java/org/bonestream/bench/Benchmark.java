package org.bonestream.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.apache.flink.util.ExceptionUtils;
import org.apache.flink.util.FileUtils;

/** One part of {@code ./benchmark}. Each prints rows of a Markdown table. */
public final class Benchmark {
  private Benchmark() {}

  public static void main(String[] args) throws Exception {
    Path scratch = Files.createTempDirectory("bonestream-benchmark-");
    BenchmarkMessages clips = new BenchmarkMessages();
    int status = 0;
    try {
      switch (args[0]) {
        case "solve" -> SolveBenchmark.run(clips);
        case "throughput", "latency", "sizing" -> withKafka(args[0], clips, scratch);
        case "convert" -> new ConvertBenchmark(clips, scratch).againstParsing();
        case "scaling" -> new ConvertBenchmark(clips, scratch).scaling();
        case "hour" -> new ConvertBenchmark(clips, scratch).hour();
        case "start" -> new ConvertBenchmark(clips, scratch).start();
        case "video" -> new VideoBenchmark(scratch).run();
        default -> throw new IllegalArgumentException("there is no part named " + args[0]);
      }
    } catch (Exception e) {
      System.err.println(ExceptionUtils.stringifyException(e));
      status = 1;
    } finally {
      FileUtils.deleteDirectoryQuietly(scratch.toFile());
    }
    System.exit(status);
  }

  private static void withKafka(String part, BenchmarkMessages clips, Path scratch)
      throws Exception {
    try (KafkaBenchmark kafka = new KafkaBenchmark(clips, scratch)) {
      switch (part) {
        case "throughput" -> kafka.throughput();
        case "latency" -> kafka.latency();
        default -> kafka.sizing();
      }
    }
  }

  static void ratio(String measure, double ours, String beside, double theirs, String unit) {
    row(
        measure,
        figure(ours, unit),
        beside + ": " + figure(theirs, unit),
        String.format(Locale.ROOT, "%.2f×", ours / theirs));
  }

  static String figure(double value, String unit) {
    return String.format(Locale.ROOT, value < 1000 ? "%.1f %s" : "%,.0f %s", value, unit);
  }

  static void row(String... cells) {
    System.out.println("| " + String.join(" | ", cells) + " |");
  }

  static double seconds(long startNanos) {
    return (double) (System.nanoTime() - startNanos) / 1e9;
  }
}
