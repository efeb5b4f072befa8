package org.bonestream.cli.serve;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.bonestream.cli.console.Folders;
import org.bonestream.cli.console.Logs;
import org.bonestream.cli.console.Terminal;
import org.bonestream.common.BadInputException;
import org.bonestream.export.Exporter;
import org.bonestream.gateway.Gateway;
import org.bonestream.gateway.VideoInput;
import org.bonestream.gateway.topics.ArchiveFiles;
import org.bonestream.gateway.topics.LocalArchiveFiles;
import org.bonestream.job.archive.ArchiveFolder;
import org.bonestream.job.archive.Locations;
import org.bonestream.job.cluster.FlinkPlugins;
import org.bonestream.job.cluster.PrometheusText;
import org.bonestream.job.cluster.RunningJob;
import org.bonestream.job.convert.RecordingFrames;
import org.bonestream.job.live.LiveJob;
import org.bonestream.message.JobHealth.JobReport;
import org.bonestream.message.JobHealth.JobState;
import org.bonestream.message.TakeRecord;
import org.bonestream.settings.KafkaSettings;
import org.bonestream.settings.Settings;
import org.bonestream.settings.SettingsBuilder;
import org.bonestream.solve.SolveConfig;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The broker, the job and the gateway, started together and stopped in the reverse order. */
public final class LocalStack implements AutoCloseable {
  private static final Duration START_TIMEOUT = Duration.ofMinutes(5);
  private static final Duration CHECK_INTERVAL = Duration.ofSeconds(1);

  private final Deque<AutoCloseable> parts = new ArrayDeque<>();
  private final List<TakeRecord> takes = new ArrayList<>();
  private final List<DiskSpace> disks = new ArrayList<>();
  private final HealthWarnings healthWarnings = new HealthWarnings();
  private final PrintWriter err;
  private Settings settings;
  private String url = "";
  private boolean archiveWritable = true;
  private long checkedNanos = System.nanoTime();
  private @Nullable RunningJob job;
  private @Nullable JobMonitor monitor;

  public LocalStack(Settings settings, PrintWriter err) {
    this.settings = settings;
    this.err = err;
  }

  /** Returns once the job has completed a checkpoint and is well, or the user has asked to stop. */
  public void start(boolean withGateway, StopSignal stop) throws Exception {
    Path data =
        Locations.local(settings.job().data())
            .orElseThrow(
                () ->
                    new BadInputException(
                        "job.data must be a folder of this machine; flink.execution.checkpointing.dir takes a URI"));
    Logs.sendTo(data.resolve("bonestream.log"));
    SolveConfig solveConfig = settings.solveConfig();
    Exporter exporter = Exporter.create(settings.export());
    exporter.notes().forEach(note -> err.println(Terminal.printable(note)));
    if (withGateway) {
      Gateway.check(settings.gateway());
    }
    FlinkPlugins.load(settings);
    if (settings.job().archive()) {
      FlinkPlugins.requireFileSystem(settings.job().out());
      FlinkPlugins.requireWritableArchive(settings.job());
    }
    archive().ifPresent(Folders::writable);
    lock(Folders.writable(data));
    boolean embedded = settings.kafka().bootstrap().isEmpty();
    disks.add(
        new DiskSpace(
            data,
            embedded
                ? "the broker stops when it is full, and kafka.retention_mib limits its topics"
                : "checkpoints fail when it is full"));
    archive().ifPresent(out -> disks.add(new DiskSpace(out, "takes wait when it is full")));
    checkDisks();
    if (embedded) {
      startBroker(data.resolve("kafka"));
    }
    LiveJob live = prepare(settings, solveConfig, exporter, embedded, err);
    monitor = new JobMonitor(settings, err);
    parts.push(monitor);
    // It starts before the job, so that a port in use is reported at once. It still closes first.
    Gateway gateway = withGateway ? startGateway(settings, settings.job().name()) : null;
    PrometheusText metrics = new PrometheusText();
    if (gateway != null && settings.job().cluster().isEmpty()) {
      gateway.serveMetrics(metrics::scrape);
    }
    try {
      RunningJob started = live.launcher(this::warn).start(metrics);
      job = started;
      parts.push(() -> started.stop(this::warn));
    } finally {
      if (gateway != null) {
        url = gateway.url();
        parts.push(gateway);
      }
    }
    awaitReady(job, monitor, stop);
  }

  private void startBroker(Path folder) throws IOException {
    EmbeddedBroker.warningFor(System.getProperty("os.name"))
        .ifPresent(text -> Terminal.warn(err, text));
    BrokerExit.install(folder, err);
    EmbeddedBroker broker = EmbeddedBroker.start(folder, settings.kafka().port());
    parts.push(broker);
    settings = new SettingsBuilder(settings).set("kafka.bootstrap", broker.bootstrap()).build();
  }

  private void checkDisks() {
    disks.forEach(disk -> disk.check().ifPresent(text -> Terminal.warn(err, text)));
  }

  /** The job's name is null if the user gave none. */
  public static Gateway startGateway(Settings settings, @Nullable String jobName) {
    String out = settings.job().out();
    KafkaSettings kafka = settings.kafka();
    return Gateway.start(
        settings.gateway(),
        kafka.clientProperties(),
        kafka.topics(),
        Locations.local(out)
            .<ArchiveFiles>map(LocalArchiveFiles::new)
            .orElseGet(() -> new RemoteArchiveFiles(new ArchiveFolder(out))),
        new VideoInput(
            settings.input().detector(),
            settings.input().models(),
            // A gateway that runs alone needs the job's calibration only for several cameras.
            (recording, input, sink) -> {
              if (recording.multiCamera()) {
                RecordingFrames.read(recording, input, settings.solveConfig(), sink);
              } else {
                recording.read(input, sink);
              }
            }),
        settings.takes().jumpUs(),
        jobName);
  }

  /** Creates the topics, and makes a job that keeps within their limits. */
  public static LiveJob prepare(
      Settings settings,
      SolveConfig solveConfig,
      Exporter exporter,
      boolean embeddedBroker,
      PrintWriter err)
      throws InterruptedException {
    try (TopicSetup topics = new TopicSetup(settings.kafka())) {
      topics.createAll();
      if (embeddedBroker) {
        topics.applyRetention();
      } else if (settings.kafka().setsRetention()) {
        Terminal.warn(
            err,
            "kafka.retention_h and kafka.retention_mib are for the embedded broker; the topics of your own stay as they are");
      }
      topics.warnings().forEach(text -> Terminal.warn(err, text));
      KafkaPreflight.checkJobClients(settings, text -> Terminal.warn(err, text));
      return new LiveJob(settings, solveConfig, exporter, topics.maxRejectBytes());
    }
  }

  private void lock(Path data) throws IOException {
    FileChannel file =
        FileChannel.open(data.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    parts.push(file);
    if (file.tryLock() == null) {
      throw new BadInputException(
          data + ": another run is using it; give another folder with --data");
    }
  }

  /** A job that is only behind is ready, since a backlog is worked off in time. */
  private void awaitReady(RunningJob job, JobMonitor monitor, StopSignal stop) throws Exception {
    long deadline = System.nanoTime() + START_TIMEOUT.toNanos();
    while (!stop.isRaised()) {
      takes.addAll(monitor.poll());
      check();
      JobReport health = monitor.health();
      if (job.hasCheckpointed() && (health.isWell() || health.state() == JobState.LAGGING)) {
        return;
      }
      if (!job.hasCheckpointed() && System.nanoTime() - deadline > 0) {
        throw new BadInputException(
            "the job has not started in %d minutes: %s; %s"
                .formatted(
                    START_TIMEOUT.toMinutes(),
                    job.lastFailure().orElse(health.reason()),
                    whereToLook()));
      }
    }
  }

  /** Waits a moment, and returns the takes that were announced. Throws if the job has failed. */
  public List<TakeRecord> poll() throws Exception {
    List<TakeRecord> news = new ArrayList<>(takes);
    takes.clear();
    news.addAll(Objects.requireNonNull(monitor).poll());
    check();
    return news;
  }

  private void check() throws Exception {
    if (System.nanoTime() - checkedNanos < CHECK_INTERVAL.toNanos()) {
      return;
    }
    RunningJob running = Objects.requireNonNull(job);
    running.poll().forEach(this::warn);
    JobReport health = Objects.requireNonNull(monitor).health();
    healthWarnings.news(health).ifPresent(this::warn);
    if (health.state() == JobState.STARTING) {
      // The first periodic checkpoint may be minutes away.
      running.triggerCheckpoint();
    }
    boolean writable =
        archive().map(out -> Files.isDirectory(out) && Files.isWritable(out)).orElse(true);
    if (archiveWritable && !writable) {
      warn(settings.job().out() + " cannot be written to; takes are kept until it can");
    }
    archiveWritable = writable;
    checkDisks();
    checkedNanos = System.nanoTime();
  }

  private void warn(String text) {
    Terminal.warn(err, text);
  }

  private String whereToLook() {
    return "see " + (settings.job().cluster().isEmpty() ? Logs.file() : "the cluster's dashboard");
  }

  private Optional<Path> archive() {
    return Locations.local(settings.job().out()).filter(unused -> settings.job().archive());
  }

  /** With the embedded broker's address filled in. */
  public Settings settings() {
    return settings;
  }

  /** The gateway's address. */
  public String url() {
    return url;
  }

  @Override
  public void close() {
    while (!parts.isEmpty()) {
      try {
        parts.pop().close();
      } catch (Exception e) {
        LoggerFactory.getLogger(LocalStack.class).warn("A part did not stop cleanly", e);
      }
    }
  }
}
