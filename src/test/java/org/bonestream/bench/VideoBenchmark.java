package org.bonestream.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.bonestream.detect.BareModel;
import org.bonestream.detect.DetectorSize;
import org.bonestream.detect.ModelStore;
import org.bonestream.detect.PoseModels;
import org.bonestream.video.VideoIndex;
import org.bytedeco.ffmpeg.ffmpeg;
import org.bytedeco.javacpp.Loader;

/** {@code convert} of one long video: its rate beside the bare model's, and its memory. */
record VideoBenchmark(Path scratch) {
  private static final Path SAMPLE = Path.of("sample-videos/salsa/cam0.mp4");
  private static final Duration BARE_RUN = Duration.ofSeconds(6);

  /** How often the sample's five seconds are repeated. */
  private static final int SHORT_REPEATS = 8;

  private static final int LONG_REPEATS = 60;

  /** {@code peakMb} is 0 where the system does not tell. */
  private record Conversion(long frames, double seconds, double peakMb) {}

  void run() throws Exception {
    PoseModels models = ModelStore.ofUser().load(DetectorSize.FULL, "", System.err::println);
    int cores = Runtime.getRuntime().availableProcessors();
    Conversion brief = convert(SHORT_REPEATS);
    // The machine's speed drifts, so the baseline is taken on both sides of the long run.
    double before = BareModel.rate(models, cores, BARE_RUN);
    Conversion whole = convert(LONG_REPEATS);
    double after = BareModel.rate(models, cores, BARE_RUN);
    String name = String.format(Locale.ROOT, "one video of %,d frames", whole.frames);
    Benchmark.ratio(
        "convert, " + name,
        (double) whole.frames / whole.seconds,
        "the bare model on " + cores + " cores",
        (before + after) / 2,
        "frames/s");
    if (brief.peakMb > 0) {
      Benchmark.ratio(
          "peak memory, " + name,
          whole.peakMb,
          String.format(Locale.ROOT, "%,d frames", brief.frames),
          brief.peakMb,
          "MB");
    }
  }

  /** Through the launcher with its defaults, from the JVM's start to its end. */
  private Conversion convert(int repeats) throws Exception {
    Path video = repeated(repeats);
    long frames = VideoIndex.of(video).frames();
    Path out = scratch.resolve("out" + repeats);
    Path log = scratch.resolve("log.txt");
    long start = System.nanoTime();
    Process process =
        new ProcessBuilder("./bonestream", "convert", video.toString(), "--out", out.toString())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    double peakMb = 0;
    while (!process.waitFor(100, TimeUnit.MILLISECONDS)) {
      peakMb = Math.max(peakMb, peakMb(process));
    }
    double seconds = Benchmark.seconds(start);
    if (process.exitValue() != 0 || !Files.readString(log).contains(": " + frames + " frames at")) {
      throw new IllegalStateException("not every frame was converted: " + Files.readString(log));
    }
    return new Conversion(frames, seconds, peakMb);
  }

  /** The sample's packets again and again, with no encoding. */
  private Path repeated(int repeats) throws Exception {
    Path video = scratch.resolve("salsa" + repeats + ".mp4");
    Path program = Path.of(Loader.load(ffmpeg.class));
    ProcessBuilder remux =
        new ProcessBuilder(
            program.toString(),
            "-nostdin",
            "-v",
            "error",
            "-stream_loop",
            Integer.toString(repeats - 1),
            "-i",
            SAMPLE.toString(),
            "-c",
            "copy",
            video.toString());
    remux.environment().put("LD_LIBRARY_PATH", String.valueOf(program.getParent()));
    if (remux.inheritIO().start().waitFor() != 0) {
      throw new IllegalStateException("FFmpeg could not repeat " + SAMPLE);
    }
    return video;
  }

  /** Linux's high-water mark of the resident set, which includes native memory. */
  private static double peakMb(Process process) {
    try {
      return Files.readAllLines(Path.of("/proc/" + process.pid() + "/status")).stream()
          .filter(line -> line.startsWith("VmHWM:"))
          .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) * 1024 / 1e6)
          .sum();
    } catch (IOException endedOrNotLinux) {
      return 0;
    }
  }
}
