package org.bonestream.job.cluster;

import java.net.HttpURLConnection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.client.deployment.ClusterClientJobClientAdapter;
import org.apache.flink.client.deployment.ClusterRetrieveException;
import org.apache.flink.client.deployment.StandaloneClusterDescriptor;
import org.apache.flink.client.deployment.StandaloneClusterId;
import org.apache.flink.client.program.rest.RestClusterClient;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.core.execution.CheckpointType;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.runtime.client.JobStatusMessage;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.rest.messages.ClusterConfigurationInfoHeaders;
import org.apache.flink.runtime.rest.messages.EmptyMessageParameters;
import org.apache.flink.runtime.rest.messages.EmptyRequestBody;
import org.apache.flink.runtime.rest.messages.JobConfigHeaders;
import org.apache.flink.runtime.rest.messages.JobConfigInfo;
import org.apache.flink.runtime.rest.messages.JobExceptionsHeaders;
import org.apache.flink.runtime.rest.messages.JobMessageParameters;
import org.apache.flink.runtime.rest.messages.MessageHeaders;
import org.apache.flink.runtime.rest.messages.MessageParameters;
import org.apache.flink.runtime.rest.messages.ResponseBody;
import org.apache.flink.runtime.rest.messages.checkpoints.CheckpointStatistics;
import org.apache.flink.runtime.rest.messages.checkpoints.CheckpointingStatistics;
import org.apache.flink.runtime.rest.messages.checkpoints.CheckpointingStatisticsHeaders;
import org.apache.flink.runtime.rest.messages.job.JobDetailsInfo;
import org.apache.flink.runtime.rest.util.RestClientException;
import org.apache.flink.util.ExceptionUtils;
import org.bonestream.common.BadInputException;

/** A Flink session cluster, through its REST API. */
final class SessionCluster implements JobCluster, AutoCloseable {
  private static final int TIMEOUT_S = 30;

  /** A little over the default of {@code rest.cache.checkpoint-statistics.timeout}. */
  private static final long STATISTICS_CACHE_MS = 3500;

  private final Configuration options;
  private final RestClusterClient<StandaloneClusterId> rest;

  /** Makes no request yet. */
  SessionCluster(Configuration options) throws Exception {
    this.options = new Configuration(options);
    rest = new RestClusterClient<>(this.options, StandaloneClusterId.getInstance());
  }

  /** What the JobManager's {@code config.yaml} sets. */
  Map<String, String> configuration() throws InterruptedException {
    Map<String, String> values = new HashMap<>();
    await(get(ClusterConfigurationInfoHeaders.getInstance(), EmptyMessageParameters.getInstance()))
        .forEach(entry -> values.put(entry.getKey(), entry.getValue()));
    return values;
  }

  /** The jobs of this name that run, or that the cluster still remembers. The latest is first. */
  List<JobStatusMessage> jobs(String name) throws InterruptedException {
    return await(rest.listJobs()).stream()
        .filter(job -> job.getJobName().equals(name))
        .sorted(Comparator.comparingLong(JobStatusMessage::getStartTime).reversed())
        .toList();
  }

  Optional<JobID> runningJob(String name) throws InterruptedException {
    return jobs(name).stream()
        .filter(job -> !job.getJobState().isGloballyTerminalState())
        .map(JobStatusMessage::getJobId)
        .findFirst();
  }

  /** The job's {@code pipeline.global-job-parameters}. */
  Map<String, String> parameters(JobID job) throws InterruptedException {
    return await(unlessNotFound(get(JobConfigHeaders.getInstance(), job)))
        .map(JobConfigInfo::getExecutionConfigInfo)
        .map(JobConfigInfo.ExecutionConfigInfo::getGlobalJobParameters)
        .orElse(Map.of());
  }

  JobClient client(JobID job) throws ClusterRetrieveException {
    try (StandaloneClusterDescriptor descriptor = new StandaloneClusterDescriptor(options)) {
      return new ClusterClientJobClientAdapter<>(
          descriptor.retrieve(StandaloneClusterId.getInstance()),
          job,
          SessionCluster.class.getClassLoader());
    }
  }

  Optional<JobSnapshot> history(JobID job) throws InterruptedException {
    return await(report(job));
  }

  /** The status is asked first, so that the rest is final if the status is. */
  @Override
  public CompletableFuture<Optional<JobSnapshot>> report(JobID job) {
    return unlessNotFound(
        rest.getJobDetails(job)
            .thenCompose(
                details ->
                    settled(details)
                        .thenCompose(unused -> latestState(job, details.getJobStatus()))
                        .thenCombine(
                            failures(job),
                            (state, failures) ->
                                new JobSnapshot(
                                    details.getJobStatus(),
                                    details.getJobVertexInfos().stream()
                                        .allMatch(
                                            each ->
                                                each.getExecutionState() == ExecutionState.RUNNING),
                                    state,
                                    failures))));
  }

  /**
   * The REST API caches checkpoint statistics, so just after a job's end they may still name a
   * checkpoint that Flink has deleted, and not the savepoint.
   */
  private static CompletableFuture<Void> settled(JobDetailsInfo details) {
    long waitMs =
        details.getJobStatus().isGloballyTerminalState()
            ? STATISTICS_CACHE_MS - (details.getNow() - details.getEndTime())
            : 0;
    return waitMs <= 0
        ? CompletableFuture.completedFuture(null)
        : CompletableFuture.runAsync(
            () -> {},
            CompletableFuture.delayedExecutor(
                Math.min(waitMs, STATISTICS_CACHE_MS), TimeUnit.MILLISECONDS));
  }

  private CompletableFuture<String> latestState(JobID job, JobStatus status) {
    // A job that failed while it was set up has no statistics.
    return unlessNotFound(get(CheckpointingStatisticsHeaders.getInstance(), job))
        .thenApply(
            statistics ->
                statistics.map(all -> latestState(all.getLatestCheckpoints(), status)).orElse(""));
  }

  /**
   * A live job finishes only when it is stopped with a savepoint, so that is its last state. After
   * {@code flink stop --drain}, Flink may still complete a checkpoint with a higher number, which
   * holds nothing more and is deleted at once.
   */
  static String latestState(CheckpointingStatistics.LatestCheckpoints latest, JobStatus status) {
    if (status == JobStatus.FINISHED && latest.getSavepointStatistics() != null) {
      return latest.getSavepointStatistics().getExternalPath();
    }
    return Stream.of(latest.getCompletedCheckpointStatistics(), latest.getSavepointStatistics())
        .filter(Objects::nonNull)
        .max(Comparator.comparingLong(CheckpointStatistics::getId))
        .map(CheckpointStatistics.CompletedCheckpointStatistics::getExternalPath)
        .orElse("");
  }

  private CompletableFuture<List<JobFailure>> failures(JobID job) {
    return get(JobExceptionsHeaders.getInstance(), job)
        .thenApply(
            answer ->
                answer.getExceptionHistory().getEntries().stream()
                    .map(each -> new JobFailure(each.getTimestamp(), each.getStacktrace()))
                    .toList());
  }

  @Override
  public CompletableFuture<Long> triggerCheckpoint(JobID job, CheckpointType type) {
    return rest.triggerCheckpoint(job, type);
  }

  private <A extends ResponseBody, P extends JobMessageParameters> CompletableFuture<A> get(
      MessageHeaders<EmptyRequestBody, A, P> route, JobID job) {
    P parameters = route.getUnresolvedMessageParameters();
    parameters.jobPathParameter.resolve(job);
    return get(route, parameters);
  }

  private <A extends ResponseBody, P extends MessageParameters> CompletableFuture<A> get(
      MessageHeaders<EmptyRequestBody, A, P> route, P parameters) {
    return rest.sendRequest(route, parameters, EmptyRequestBody.getInstance());
  }

  private static <T> CompletableFuture<Optional<T>> unlessNotFound(CompletableFuture<T> answer) {
    return answer
        .thenApply(Optional::of)
        .exceptionallyCompose(
            failure ->
                ExceptionUtils.findThrowable(failure, RestClientException.class)
                        .filter(
                            e ->
                                e.getHttpResponseStatus().code()
                                    == HttpURLConnection.HTTP_NOT_FOUND)
                        .isPresent()
                    ? CompletableFuture.completedFuture(Optional.empty())
                    : CompletableFuture.failedFuture(failure));
  }

  private <T> T await(CompletableFuture<T> answer) throws InterruptedException {
    try {
      return answer.get(TIMEOUT_S, TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      throw new BadInputException(
          "no Flink cluster answers at %s:%d (%s)"
              .formatted(
                  options.get(RestOptions.ADDRESS),
                  options.get(RestOptions.PORT),
                  JobFailure.rootCause(e)),
          e);
    }
  }

  @Override
  public void close() {
    rest.close();
  }
}
