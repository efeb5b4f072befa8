package org.bonestream.job.convert;

import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.api.connector.source.lib.NumberSequenceSource;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.CloseableIterator;
import org.apache.flink.util.Collector;
import org.bonestream.detect.ModelStore;
import org.bonestream.detect.PoseModels;
import org.bonestream.export.Exporter;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Recording;
import org.bonestream.job.OperatorConfig;
import org.bonestream.job.Pipeline;
import org.bonestream.job.archive.Archive;
import org.bonestream.job.archive.Locations;
import org.bonestream.job.archive.Staging;
import org.bonestream.job.cluster.FlinkOptions;
import org.bonestream.job.event.InputEvent;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.OutputEvent.PerformerFinished;
import org.bonestream.job.event.OutputEvent.TakePublished;
import org.bonestream.job.event.PassedOnEvent.ReadProgress;
import org.bonestream.job.event.PassedOnEvent.Rejected;
import org.bonestream.job.event.ReadReport;
import org.bonestream.message.Reject;
import org.bonestream.settings.Settings;
import org.bonestream.solve.SolveConfig;
import org.bonestream.video.Footage;

/** The job from files to the archive. */
public final class ConvertJob {
  private final Settings settings;
  private final SolveConfig solveConfig;
  private final Exporter exporter;
  private final Path folder;
  private final Staging staging;

  /**
   * A recording to convert.
   *
   * @param context the settings and the build that its result depends on, as text
   * @param doneFingerprint the fingerprint that it had when an earlier run converted it; empty if
   *     none did
   */
  public record Task(Recording recording, String context, String doneFingerprint)
      implements Serializable {
    String fingerprint() {
      return Fingerprint.of(context, recording.files());
    }

    boolean isDone(String fingerprint) {
      return !fingerprint.isEmpty() && fingerprint.equals(doneFingerprint);
    }
  }

  /** Receives results, each with the number of its task. */
  public interface Listener {
    /** Something that concerns the whole conversion. */
    void note(String note);

    /**
     * So many of all videos' frames have been through the detector. That is over before any
     * recording is read.
     */
    void detected(long frames, long total);

    void read(int task, ReadReport report) throws IOException;

    void rejected(int task, Reject reject) throws IOException;

    void published(int task, Archive.Published take) throws IOException;

    /** All takes of one of the recording's performers have been reported. */
    void performerFinished(int task) throws IOException;
  }

  private record ReadFunction(List<Task> tasks, InputSettings input, SolveConfig solveConfig)
      implements FlatMapFunction<Long, InputEvent> {
    @Override
    public void flatMap(Long number, Collector<InputEvent> out) {
      Task task = tasks.get(number.intValue());
      RecordingReader reader =
          new RecordingReader(number.intValue(), task.recording, solveConfig, out::collect);
      String fingerprint = task.fingerprint();
      if (task.isDone(fingerprint)) {
        reader.skip(fingerprint);
      } else {
        reader.read(input, fingerprint);
      }
    }
  }

  private record RecordingFootage(List<Map<String, Footage>> byTask)
      implements Archive.FootageLookup {
    @Override
    public Map<String, Footage> of(String key) {
      return byTask.get(RecordingReader.number(key));
    }
  }

  public ConvertJob(Settings settings, SolveConfig solveConfig, Exporter exporter) {
    this.settings = settings;
    this.solveConfig = solveConfig;
    this.exporter = exporter;
    folder = Locations.of(settings.job().out());
    staging = new Staging(folder, "convert-" + UUID.randomUUID());
  }

  /**
   * Converts at least one recording, and returns when all are done.
   *
   * @param known see {@link Archive#known}
   */
  public void run(List<Task> tasks, Map<String, String> known, Listener listener) throws Exception {
    try {
      convert(detect(tasks, listener), known, listener);
    } finally {
      clearStaging();
    }
  }

  /**
   * Returns the tasks with recordings that read their videos' landmarks from the staging folder.
   */
  private List<Task> detect(List<Task> tasks, Listener listener) throws Exception {
    DetectJob job = new DetectJob();
    for (Task task : tasks) {
      if (!task.recording.footage().isEmpty() && !task.isDone(task.fingerprint())) {
        task.recording.footage().values().forEach(job::add);
      }
    }
    StagedDetections staged = new StagedDetections(staging);
    if (job.segments() > 0) {
      PoseModels models =
          ModelStore.ofUser()
              .load(settings.input().detector(), settings.input().models(), listener::note);
      job.run(
          environment(job.segments()), settings.job().name() + " detect", models, staged, listener);
    }
    return tasks.stream()
        .map(task -> new Task(task.recording.with(staged), task.context, task.doneFingerprint))
        .toList();
  }

  private void convert(List<Task> tasks, Map<String, String> known, Listener listener)
      throws Exception {
    StreamExecutionEnvironment flink = environment(tasks.size());
    Archive archive =
        new Archive(
            folder,
            staging,
            solveConfig,
            exporter,
            false,
            known,
            new RecordingFootage(tasks.stream().map(task -> task.recording.footage()).toList()));
    OperatorConfig config =
        new OperatorConfig(settings.takes(), solveConfig, exporter, false, archive);
    try (CloseableIterator<OutputEvent> results =
        Pipeline.solve(frames(flink, tasks), config, archive)
            .executeAndCollect(settings.job().name() + " convert")) {
      while (results.hasNext()) {
        dispatch(results.next(), listener);
      }
    }
  }

  /**
   * A conversion that is cut short starts its open takes afresh, and has no use for their chunks.
   */
  public void clearStaging() throws IOException {
    staging.clearAll();
  }

  public StreamExecutionEnvironment environment(int tasks) throws Exception {
    Configuration options = FlinkOptions.forJob(settings.job());
    // A second run is what resumes a conversion, so it needs neither checkpoints nor restarts.
    options.setString("restart-strategy.type", "disable");
    options.setString("state.backend.type", "hashmap");
    options.setString("collect-sink.batch-size.max", "16 mb");
    if (tasks == 1 && settings.job().parallelism() == 0) {
      options.setString("parallelism.default", "1");
    }
    return FlinkOptions.environment(FlinkOptions.withTarget(options, settings), settings.job());
  }

  public DataStream<InputEvent> frames(StreamExecutionEnvironment flink, List<Task> tasks) {
    return flink
        .fromSource(
            new NumberSequenceSource(0, tasks.size() - 1L),
            WatermarkStrategy.noWatermarks(),
            "recordings")
        .flatMap(new ReadFunction(tasks, settings.input(), solveConfig), InputEvent.TYPE)
        .name("read");
  }

  private static void dispatch(OutputEvent result, Listener listener) throws IOException {
    int task = RecordingReader.number(result.key());
    if (result instanceof ReadProgress progress) {
      listener.read(task, progress.report());
    } else if (result instanceof Rejected rejected) {
      listener.rejected(task, rejected.reject());
    } else if (result instanceof TakePublished take) {
      listener.published(task, take.published());
    } else if (result instanceof PerformerFinished) {
      listener.performerFinished(task);
    } else {
      throw new IllegalStateException("a conversion gives no " + result.getClass().getSimpleName());
    }
  }
}
