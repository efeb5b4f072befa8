package org.bonestream.job.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.apache.flink.api.common.JobID;
import org.apache.flink.client.deployment.executors.RemoteExecutor;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.PipelineOptionsInternal;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.RecoveryClaimMode;
import org.apache.flink.runtime.client.JobStatusMessage;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.FileUtils;
import org.apache.flink.util.FlinkException;
import org.bonestream.common.BadInputException;
import org.bonestream.common.FolderAlias;
import org.bonestream.job.archive.Locations;
import org.bonestream.settings.JobSettings;
import org.bonestream.settings.Settings;
import org.jspecify.annotations.Nullable;

/**
 * Hands the live job to Flink: embedded, on a session cluster, or under Flink's own client.
 *
 * @param pipeline adds the job's operators to an environment
 * @param warnings receives lines for the user
 */
public record JobLauncher(
    Settings settings, Consumer<StreamExecutionEnvironment> pipeline, Consumer<String> warnings) {
  /** A network file system may take a moment to show a folder that another machine made. */
  private static final Duration SHARING_TIMEOUT = Duration.ofSeconds(5);

  /** Starts in this JVM or on {@code job.cluster}, from the latest state of the job. */
  public RunningJob start(PrometheusText metrics) throws Exception {
    return settings.job().cluster().isEmpty() ? startEmbedded(metrics) : startOnCluster();
  }

  private RunningJob startEmbedded(PrometheusText metrics) throws Exception {
    JobSettings job = settings.job();
    Configuration options =
        FlinkOptions.withTarget(FlinkOptions.forLiveJob(settings, Map.of()), settings);
    if (!options.contains(CoreOptions.TMP_DIRS)) {
      // What a killed process leaves there is cleared at the next start.
      Path scratch = Locations.local(job.data()).orElseThrow().resolve("tmp");
      FileUtils.deleteDirectory(scratch.toFile());
      options.set(
          CoreOptions.TMP_DIRS,
          FolderAlias.withoutSeparators(Files.createDirectories(scratch)).toString());
    }
    CheckpointFolder checkpoints = CheckpointFolder.of(job, ownFolder(), "");
    CheckpointFolder.Resumption from = resumption(options, () -> checkpoints.latest(null, null));
    RunFolder run = beginRun(checkpoints, options);
    if (!options.contains(CheckpointingOptions.SAVEPOINT_DIRECTORY)) {
      options.set(CheckpointingOptions.SAVEPOINT_DIRECTORY, run.path().toString());
    }
    CompletableFuture<EmbeddedCluster> cluster = new CompletableFuture<>();
    StreamExecutionEnvironment flink =
        EmbeddedCluster.environment(
            options,
            configuration -> {
              cluster.complete(new EmbeddedCluster(configuration, List.of(metrics.reporter())));
              return cluster.join();
            });
    JobClient client = execute(flink, from.state());
    return new RunningJob(client, cluster.join(), run, from);
  }

  private RunningJob startOnCluster() throws Exception {
    JobSettings job = settings.job();
    SessionCluster cluster =
        new SessionCluster(FlinkOptions.withTarget(new Configuration(), settings));
    Map<String, String> clusters = FlinkOptions.withCurrentKeys(cluster.configuration());
    Configuration options =
        FlinkOptions.withTarget(FlinkOptions.forLiveJob(settings, clusters), settings);
    warnOfReporters();
    CheckpointFolder checkpoints =
        CheckpointFolder.of(
            job, ownFolder(), clusters.getOrDefault(CheckpointFolder.FOLDER_OPTION, ""));
    SettingsDigest digest = SettingsDigest.of(settings, FlinkOptions.codeSource());
    Optional<JobID> running = cluster.runningJob(job.name());
    if (running.isPresent()) {
      JobID id = running.get();
      warnings.accept(
          alreadyRunning(id, digest, cluster.parameters(id).get(SettingsDigest.PARAMETER)));
      RunningJob found =
          new RunningJob(cluster.client(id), cluster, checkpoints.runOf(id, false), null);
      found.skipPastFailures();
      return found;
    }
    CheckpointFolder.Resumption from =
        resumption(options, () -> checkpoints.latest(cluster::history, otherJob(cluster)));
    RunFolder run = beginRun(checkpoints, options);
    Map<String, String> parameters =
        new HashMap<>(options.getOptional(PipelineOptions.GLOBAL_JOB_PARAMETERS).orElse(Map.of()));
    parameters.put(SettingsDigest.PARAMETER, digest.text());
    parameters.put(SharedFolderCheck.PARAMETER, run.startMarker().toString());
    options.set(PipelineOptions.GLOBAL_JOB_PARAMETERS, parameters);
    RunningJob started =
        new RunningJob(
            execute(new StreamExecutionEnvironment(options), from.state()), cluster, run, from);
    if (!isSharedWithJobManager(run, options)) {
      started.cancel();
      throw SharedFolderCheck.notShared("the JobManager", run.path());
    }
    return started;
  }

  private String alreadyRunning(JobID id, SettingsDigest wanted, @Nullable String running) {
    String found =
        "the job %s already runs on the cluster, as %s".formatted(settings.job().name(), id);
    List<String> differences =
        new ArrayList<>(
            running == null ? List.of() : wanted.differences(SettingsDigest.parse(running)));
    if (!settings.job().savepoint().isEmpty()) {
      differences.add("job.savepoint");
    }
    return found
        + ", and keeps the settings, files and jar that it was started with"
        + (differences.isEmpty() ? "" : ", which differ in " + String.join(", ", differences))
        + "; to apply new ones, stop it with Ctrl-C and start again";
  }

  /** The latest job of this name with a checkpoint, unless it is one of the numbered runs. */
  private CheckpointFolder.@Nullable OtherJob otherJob(SessionCluster cluster)
      throws InterruptedException {
    for (JobStatusMessage job : cluster.jobs(settings.job().name())) {
      String state = cluster.history(job.getJobId()).map(JobSnapshot::latestState).orElse("");
      if (!state.isEmpty()) {
        return cluster.parameters(job.getJobId()).containsKey(SharedFolderCheck.PARAMETER)
            ? null
            : new CheckpointFolder.OtherJob(job.getJobId(), job.getStartTime(), state);
      }
    }
    return null;
  }

  private static boolean isSharedWithJobManager(RunFolder run, Configuration options)
      throws IOException, InterruptedException {
    long deadline = System.nanoTime() + SHARING_TIMEOUT.toNanos();
    // With storage in the JobManager's memory, it makes no folder before the first checkpoint.
    boolean makesFolder =
        !"jobmanager".equals(options.get(CheckpointingOptions.CHECKPOINT_STORAGE));
    while (makesFolder && run.isLocal() && run.jobFolder().isEmpty()) {
      if (System.nanoTime() - deadline > 0) {
        return false;
      }
      Thread.sleep(100);
    }
    return true;
  }

  /** Finds and checks the state to start from, and puts it in the options. */
  private CheckpointFolder.Resumption resumption(
      Configuration options, Callable<CheckpointFolder.Resumption> latest) throws Exception {
    String savepoint = savepoint(options);
    CheckpointFolder.Resumption from =
        savepoint.isEmpty()
            ? latest.call()
            : new CheckpointFolder.Resumption(CheckpointFolder.given(savepoint), List.of());
    SavedState state = from.state();
    if (state != null) {
      state.check(options.get(StateBackendOptions.STATE_BACKEND));
      options.setString(CheckpointFolder.RESTORE_OPTION, state.path().toString());
    }
    // A job that claims its state goes on using the files of earlier runs.
    return options.get(StateRecoveryOptions.RESTORE_MODE) == RecoveryClaimMode.NO_CLAIM
        ? from
        : new CheckpointFolder.Resumption(state, List.of());
  }

  private String savepoint(Configuration options) {
    return settings.job().savepoint().isEmpty()
        ? options.getString(CheckpointFolder.RESTORE_OPTION, "")
        : settings.job().savepoint();
  }

  /** The job's id is chosen here, so that it is on record before the job can do anything. */
  private RunFolder beginRun(CheckpointFolder checkpoints, Configuration options)
      throws IOException {
    JobID id = new JobID();
    RunFolder run = checkpoints.runOf(id, settings.job().cluster().isEmpty());
    options.set(PipelineOptionsInternal.PIPELINE_FIXED_JOB_ID, id.toHexString());
    options.setString(CheckpointFolder.FOLDER_OPTION, run.path().toString());
    options.set(CheckpointingOptions.CREATE_CHECKPOINT_SUB_DIR, true);
    return run;
  }

  /**
   * Hands the job to the Flink that started this program, under {@code flink run} or in application
   * mode, and returns its id. That Flink has loaded the plug-ins, and resuming is left to it.
   */
  public String submit() throws Exception {
    JobSettings job = settings.job();
    Configuration client =
        Configuration.fromMap(
            StreamExecutionEnvironment.getExecutionEnvironment().getConfiguration().toMap());
    Map<String, String> clusters = new HashMap<>();
    // The client's config.yaml need not be the cluster's.
    if (RemoteExecutor.NAME.equals(client.get(DeploymentOptions.TARGET))) {
      try (SessionCluster cluster = new SessionCluster(client)) {
        clusters.putAll(FlinkOptions.withCurrentKeys(cluster.configuration()));
        Optional<JobID> running = cluster.runningJob(job.name());
        if (running.isPresent()) {
          throw new BadInputException(
              "the job %s already runs on the cluster, as %s; stop it first, or give this one another job.name"
                  .formatted(job.name(), running.get()));
        }
      }
    }
    clusters.putAll(FlinkOptions.withCurrentKeys(client.toMap()));
    Configuration options = FlinkOptions.forLiveJob(settings, clusters);
    warnOfReporters();
    if (job.archive()) {
      FlinkPlugins.requireFileSystem(job.out());
    }
    if (!options.containsKey(CheckpointFolder.FOLDER_OPTION)) {
      if (Locations.local(job.data()).isPresent()
          && !job.data().startsWith("file:")
          && !Path.of(job.data()).isAbsolute()) {
        throw new BadInputException(
            "the cluster has no %s, and its nodes do not share the folder '%s' of this process; set that option, or give --data the absolute path of a shared folder"
                .formatted(CheckpointFolder.FOLDER_OPTION, job.data()));
      }
      options.setString(CheckpointFolder.FOLDER_OPTION, CheckpointFolder.inData(job).toString());
    }
    String savepoint = savepoint(options);
    if (!savepoint.isEmpty()) {
      options.setString(CheckpointFolder.RESTORE_OPTION, Locations.of(savepoint).toString());
    } else {
      savepoint = clusters.getOrDefault(CheckpointFolder.RESTORE_OPTION, "");
    }
    SavedState state = null;
    // This machine need not see what the cluster restores.
    if (!savepoint.isEmpty() && Locations.local(savepoint).filter(Files::exists).isPresent()) {
      state = CheckpointFolder.given(savepoint);
      state.check(options.get(StateBackendOptions.STATE_BACKEND));
    }
    return execute(StreamExecutionEnvironment.getExecutionEnvironment(options), state)
        .getJobID()
        .toString();
  }

  private JobClient execute(StreamExecutionEnvironment flink, @Nullable SavedState state)
      throws Exception {
    pipeline.accept(flink);
    try {
      return flink.executeAsync(settings.job().name());
    } catch (FlinkException e) {
      JobFailure failure = JobFailure.of(e);
      if (state != null && failure.isUnreadableState()) {
        throw state.refusal(failure);
      }
      throw e;
    }
  }

  private String ownFolder() {
    return FlinkOptions.withCurrentKeys(settings.flink())
        .getOrDefault(CheckpointFolder.FOLDER_OPTION, "");
  }

  private void warnOfReporters() {
    for (FlinkPlugins.ReporterOption reporter : FlinkPlugins.reporters(settings.flink())) {
      warnings.accept(
          "flink."
              + reporter.key()
              + " has no effect on a cluster; set it in the cluster's config.yaml");
    }
  }
}
