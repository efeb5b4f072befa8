package org.bonestream.job.cluster;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.core.execution.CheckpointType;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.client.JobCancellationException;
import org.apache.flink.util.ExceptionUtils;
import org.bonestream.common.BadInputException;
import org.bonestream.job.archive.FlinkStorage;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The live job, once Flink has it. */
public final class RunningJob {
  private static final Logger LOG = LoggerFactory.getLogger(RunningJob.class);
  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(30);
  private static final Duration ANSWER_TIMEOUT = Duration.ofSeconds(10);

  private final JobClient client;
  private final JobCluster cluster;
  private final RunFolder run;
  private final CheckpointFolder.@Nullable Resumption resumption;
  private long reportedUntilMs;
  private @Nullable String lastFailure;
  private boolean checkpointed;
  private boolean tasksRunning;
  private boolean answers = true;
  private boolean hasEnded;
  private boolean refused;
  private CompletableFuture<?> triggered = CompletableFuture.completedFuture(null);

  /** The resumption is null for a job that was found running, which is not ours to cancel. */
  RunningJob(
      JobClient client,
      JobCluster cluster,
      RunFolder run,
      CheckpointFolder.@Nullable Resumption resumption) {
    this.client = client;
    this.cluster = cluster;
    this.run = run;
    this.resumption = resumption;
  }

  /**
   * Returns a line for each restart since the last call, and one if Flink has stopped answering.
   * Throws once the job has ended, or has failed in a way that no restart mends.
   */
  public List<String> poll() throws InterruptedException, ExecutionException, IOException {
    JobSnapshot report;
    try {
      report = report().orElse(null);
    } catch (ExecutionException | TimeoutException | IllegalStateException e) {
      // The embedded cluster goes down with its job, and then answers no more.
      if (cluster instanceof EmbeddedCluster embedded && !embedded.isRunning()) {
        throw ended("");
      }
      boolean isNews = answers;
      answers = false;
      return isNews ? List.of("the job is out of reach: " + JobFailure.rootCause(e)) : List.of();
    }
    answers = true;
    if (report == null) {
      hasEnded = true;
      throw new BadInputException("the cluster no longer has the job; start again to resume it");
    }
    tasksRunning = report.status() == JobStatus.RUNNING && report.tasksRunning();
    if (report.status().isGloballyTerminalState()) {
      markEnded(report);
      throw ended(report.status() == JobStatus.FINISHED ? report.latestState() : "");
    }
    if (!report.latestState().isEmpty()) {
      confirmCheckpoint();
    }
    List<String> restarts = new ArrayList<>();
    for (JobFailure failure :
        report.failures().stream()
            .sorted(Comparator.comparingLong(JobFailure::timestampMs))
            .toList()) {
      if (failure.timestampMs() > reportedUntilMs) {
        reportedUntilMs = failure.timestampMs();
        refuseIfPermanent(failure);
        lastFailure = failure.rootCause();
        restarts.add("the job restarts: " + lastFailure);
      }
    }
    return restarts;
  }

  /** The root cause of the latest restart. */
  public Optional<String> lastFailure() {
    return Optional.ofNullable(lastFailure);
  }

  /** Leaves out the restarts so far, which an earlier process has reported, if the job is well. */
  void skipPastFailures() throws InterruptedException, ExecutionException, TimeoutException {
    reportedUntilMs =
        report().filter(JobSnapshot::tasksRunning).stream()
            .flatMap(report -> report.failures().stream())
            .mapToLong(JobFailure::timestampMs)
            .max()
            .orElse(0);
  }

  private Optional<JobSnapshot> report()
      throws InterruptedException, ExecutionException, TimeoutException {
    return cluster.report(client.getJobID()).get(ANSWER_TIMEOUT.toSeconds(), TimeUnit.SECONDS);
  }

  private void refuseIfPermanent(JobFailure failure) {
    if (resumption == null) {
      return;
    }
    SavedState state = resumption.state();
    if (!checkpointed && failure.refusal().isPresent()) {
      refused = true;
      throw new BadInputException(failure.rootCause());
    }
    if (state != null
        && (failure.isFromLaterRelease() || (!checkpointed && failure.isUnreadableState()))) {
      refused = true;
      throw state.refusal(failure);
    }
  }

  private BadInputException ended(String savepoint) throws InterruptedException, IOException {
    hasEnded = true;
    try {
      client.getJobExecutionResult().get();
    } catch (ExecutionException e) {
      if (ExceptionUtils.findThrowable(e, JobCancellationException.class).isPresent()) {
        return new BadInputException(
            "the job was stopped from outside, by flink cancel or the like", e);
      }
      JobFailure failure = JobFailure.of(e);
      refuseIfPermanent(failure);
      return new BadInputException(
          failure.refusal().orElse("the job failed: " + failure.rootCause()), e);
    }
    run.markCheckpointed();
    return new BadInputException(
        "the job was stopped from outside"
            + (savepoint.isEmpty() ? "" : "; the next start resumes from " + savepoint));
  }

  /** The embedded cluster's report leaves out savepoints, so only a session cluster's is kept. */
  private void markEnded(JobSnapshot last) throws IOException {
    if (cluster instanceof SessionCluster) {
      run.markEnded(last);
    }
  }

  /** Asks for a checkpoint now, unless the last one asked for is under way, or a task is not up. */
  public void triggerCheckpoint() {
    if (tasksRunning && triggered.isDone()) {
      triggered = cluster.triggerCheckpoint(client.getJobID(), CheckpointType.CONFIGURED);
    }
  }

  /** Whether Flink has reported a completed checkpoint of this job. */
  public boolean hasCheckpointed() {
    return checkpointed;
  }

  /** Only now is it known that the state was restored, and that older runs are of no use. */
  private void confirmCheckpoint() throws IOException {
    if (!checkpointed) {
      run.markCheckpointed();
      checkpointed = true;
      for (RunFolder old : resumption == null ? List.<RunFolder>of() : resumption.obsolete()) {
        try {
          new FlinkStorage().delete(old.path());
        } catch (IOException e) {
          LOG.warn("Cannot delete {}", old.path(), e);
        }
      }
    }
  }

  /**
   * Stops with a savepoint, or failing that at the last checkpoint. Open takes stay open.
   *
   * @param warnings is told if there is no savepoint
   */
  public void stop(Consumer<String> warnings) throws InterruptedException, IOException {
    try {
      if (refused) {
        cancel();
      } else if (!hasEnded) {
        client
            .stopWithSavepoint(false, run.path().toString(), SavepointFormatType.CANONICAL)
            .get(STOP_TIMEOUT.toSeconds(), TimeUnit.SECONDS);
      }
    } catch (ExecutionException | TimeoutException | IllegalStateException e) {
      warnings.accept(
          "no savepoint, so the next start is from the last checkpoint: "
              + JobFailure.rootCause(e));
      cancel();
    } finally {
      if (cluster instanceof SessionCluster session) {
        session.close();
      }
    }
  }

  /** Waits for the end, so that a start right after it does not find the job still there. */
  void cancel() throws InterruptedException, IOException {
    try {
      client.cancel().get(ANSWER_TIMEOUT.toSeconds(), TimeUnit.SECONDS);
      long deadline = System.nanoTime() + ANSWER_TIMEOUT.toNanos();
      while (cluster instanceof SessionCluster && System.nanoTime() - deadline < 0) {
        Optional<JobSnapshot> last =
            report().filter(each -> each.status().isGloballyTerminalState());
        if (last.isPresent()) {
          markEnded(last.get());
          return;
        }
        Thread.sleep(200);
      }
    } catch (ExecutionException | TimeoutException | IllegalStateException e) {
      LOG.warn("Cannot cancel the job", e);
    }
  }
}
