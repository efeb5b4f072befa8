package org.bonestream.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.util.FileUtils;
import org.bonestream.export.Exporter;
import org.bonestream.input.Inputs;
import org.bonestream.job.archive.Archive;
import org.bonestream.job.convert.ConvertJob;
import org.bonestream.job.event.ReadReport;
import org.bonestream.message.Reject;
import org.bonestream.settings.Settings;
import org.bonestream.settings.SettingsBuilder;

/** {@code convert} to BVH: its speed, how that scales, its memory and its start. */
record ConvertBenchmark(BenchmarkMessages clips, Path scratch) {
  private static final int CLIPS = 1000;
  private static final int FRAMES = 300;

  void againstParsing() throws Exception {
    Path input = clips.write(scratch.resolve("in"), CLIPS, FRAMES, 30);
    double converting = 0;
    double parsing = 0;
    // The first round warms both up.
    for (int round = 0; round < 2; round++) {
      parsing = CLIPS * FRAMES / seconds(input, false);
      converting = CLIPS * FRAMES / seconds(input, true);
    }
    Benchmark.ratio(
        "convert to BVH, 1,000 clips of 300 frames",
        converting,
        "only parsing",
        parsing,
        "frames/s");
  }

  void scaling() throws Exception {
    microseconds(CLIPS / 2, FRAMES);
    microseconds(10, 10 * FRAMES);
    double usual = microseconds(CLIPS, FRAMES);
    Benchmark.ratio(
        "time per frame, 10,000 clips",
        microseconds(10 * CLIPS, FRAMES),
        "1,000 clips",
        usual,
        "µs");
    Benchmark.ratio(
        "time per frame, 100 clips of 3,000 frames",
        microseconds(CLIPS / 10, 10 * FRAMES),
        "1,000 of 300",
        usual,
        "µs");
  }

  private double microseconds(int count, int frames) throws Exception {
    Path input = clips.write(scratch.resolve("in"), count, frames, 30);
    double seconds = seconds(input, true);
    FileUtils.deleteDirectory(input.toFile());
    return 1e6 * seconds / (count * frames);
  }

  /** From the search for files to the job's end. */
  private double seconds(Path input, boolean solving) throws Exception {
    Path out = scratch.resolve("out");
    Settings settings =
        new SettingsBuilder().set("job.out", out.toString()).set("export.formats", "bvh").build();
    long start = System.nanoTime();
    ConvertJob job =
        new ConvertJob(settings, settings.solveConfig(), Exporter.create(settings.export()));
    List<ConvertJob.Task> tasks =
        Inputs.find(List.of(input), settings.input(), note -> {}).stream()
            .map(each -> new ConvertJob.Task(each, "", ""))
            .toList();
    if (solving) {
      job.run(tasks, Map.of(), new FailOnReject());
    } else {
      StreamExecutionEnvironment flink = job.environment(tasks.size());
      job.frames(flink, tasks).sinkTo(new DiscardingSink<>());
      flink.execute();
    }
    double seconds = Benchmark.seconds(start);
    if (solving
        && out.toFile().list((parent, name) -> !name.startsWith(".")).length != tasks.size()) {
      throw new IllegalStateException("not every clip was converted");
    }
    FileUtils.deleteDirectory(out.toFile());
    return seconds;
  }

  void hour() throws Exception {
    Path input = clips.write(scratch.resolve("in"), 1, 60 * 3600, 60);
    Benchmark.row(
        "a one-hour take at 60 fps, in a 512 MB heap",
        Benchmark.figure(launch(input, "-Xmx512m"), "s"),
        "",
        "");
  }

  void start() throws Exception {
    Path input = clips.write(scratch.resolve("in"), 1, 150, 30);
    List<Double> times = new ArrayList<>();
    for (int round = 0; round < 5; round++) {
      times.add(launch(input, ""));
    }
    times.sort(null);
    Benchmark.row(
        "a five-second clip, JVM start included (median of 5)",
        Benchmark.figure(times.get(2), "s"),
        "",
        "");
  }

  private double launch(Path input, String javaOptions) throws Exception {
    Path log = scratch.resolve("log.txt");
    ProcessBuilder command =
        new ProcessBuilder(
            "./bonestream",
            "convert",
            input.toString(),
            "--out",
            Files.createTempDirectory(scratch, "out").toString());
    command.environment().put("JAVA_OPTS", javaOptions);
    long start = System.nanoTime();
    if (command.redirectErrorStream(true).redirectOutput(log.toFile()).start().waitFor() != 0) {
      throw new IllegalStateException(Files.readString(log));
    }
    return Benchmark.seconds(start);
  }

  private static final class FailOnReject implements ConvertJob.Listener {
    @Override
    public void note(String note) {}

    @Override
    public void detected(long frames, long total) {}

    @Override
    public void read(int task, ReadReport report) {}

    @Override
    public void rejected(int task, Reject reject) {
      throw new IllegalStateException(reject.cause());
    }

    @Override
    public void published(int task, Archive.Published take) {}

    @Override
    public void performerFinished(int task) {}
  }
}
