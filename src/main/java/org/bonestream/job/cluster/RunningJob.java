package org.bonestream.job.cluster;

import java.net.HttpURLConnection;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.client.deployment.ClusterClientJobClientAdapter;
import org.apache.flink.client.deployment.StandaloneClusterDescriptor;
import org.apache.flink.client.deployment.StandaloneClusterId;
import org.apache.flink.client.program.ClusterClient;
import org.apache.flink.client.program.ClusterClientProvider;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.client.JobStatusMessage;
import org.apache.flink.runtime.rest.util.RestClientException;
import org.apache.flink.util.ExceptionUtils;
import org.bonestream.common.BadInputException;
import org.bonestream.settings.JobSettings;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The live job, once Flink has it. */
public final class RunningJob {
  private static final Logger LOG = LoggerFactory.getLogger(RunningJob.class);
  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(30);

  private final JobClient client;
  private final String savepoints;

  public RunningJob(JobClient client, String savepoints) {
    this.client = client;
    this.savepoints = savepoints;
  }

  /** A job of this name that still runs on the cluster, as when its submitter was killed. */
  public static @Nullable RunningJob find(
      Configuration options, JobSettings job, CheckpointFolder checkpoints) throws Exception {
    ClusterClientProvider<StandaloneClusterId> cluster = connect(options);
    for (JobStatusMessage each : jobs(options, job)) {
      if (each.getJobName().equals(job.name()) && !each.getJobState().isGloballyTerminalState()) {
        JobClient client =
            new ClusterClientJobClientAdapter<>(
                cluster, each.getJobId(), RunningJob.class.getClassLoader());
        return new RunningJob(client, checkpoints.savepoints());
      }
    }
    return null;
  }

  /** Throws {@link BadInputException} if the cluster does not answer. */
  public static Iterable<JobStatusMessage> jobs(Configuration options, JobSettings job)
      throws Exception {
    try (ClusterClient<StandaloneClusterId> rest = connect(options).getClusterClient()) {
      return rest.listJobs().get(30, TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      throw new BadInputException("no Flink cluster answers at " + job.cluster(), e);
    }
  }

  private static ClusterClientProvider<StandaloneClusterId> connect(Configuration options)
      throws Exception {
    try (StandaloneClusterDescriptor descriptor = new StandaloneClusterDescriptor(options)) {
      return descriptor.retrieve(StandaloneClusterId.getInstance());
    }
  }

  /** A word such as {@code restarting} while the job may recover. Throws once it cannot. */
  public Optional<String> problem() throws InterruptedException, ExecutionException {
    JobStatus status = status();
    // The embedded cluster goes down with its job, and then answers no more.
    boolean embedded = !(client instanceof ClusterClientJobClientAdapter<?>);
    if (status == null
        ? embedded && client.getJobExecutionResult().isDone()
        : status.isGloballyTerminalState()) {
      if (status != JobStatus.CANCELED) {
        client.getJobExecutionResult().get();
      }
      throw new BadInputException("the job was stopped from outside");
    }
    if (status == null) {
      return Optional.of("out of reach");
    }
    return status == JobStatus.RESTARTING ? Optional.of("restarting") : Optional.empty();
  }

  private @Nullable JobStatus status() throws InterruptedException {
    try {
      return client.getJobStatus().get(10, TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException | IllegalStateException e) {
      if (ExceptionUtils.findThrowable(e, RestClientException.class)
          .filter(
              answer -> answer.getHttpResponseStatus().code() == HttpURLConnection.HTTP_NOT_FOUND)
          .isPresent()) {
        throw new BadInputException(
            "the cluster no longer has the job; start again to resume it", e);
      }
      LOG.debug("Flink does not answer", e);
      return null;
    }
  }

  /** Stops with a savepoint, or failing that at the last checkpoint. Open takes stay open. */
  public void stop() throws InterruptedException {
    try {
      client
          .stopWithSavepoint(false, savepoints, SavepointFormatType.CANONICAL)
          .get(STOP_TIMEOUT.toSeconds(), TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException | IllegalStateException e) {
      LOG.warn(
          "No savepoint, so the next start is from the last checkpoint: {}",
          ExceptionUtils.stripExecutionException(e).toString());
      cancel();
    }
  }

  private void cancel() throws InterruptedException {
    try {
      client.cancel().get(10, TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException | IllegalStateException e) {
      LOG.warn("Cannot cancel the job", e);
    }
  }
}
