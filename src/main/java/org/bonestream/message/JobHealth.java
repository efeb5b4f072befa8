package org.bonestream.message;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bonestream.message.StatusMessage.ReaderStatus;
import org.jspecify.annotations.Nullable;

/**
 * Judges one job by its messages on the {@code status} topic. All times are in milliseconds on the
 * caller's clock, so the job's clock may differ. It is thread-safe.
 */
public final class JobHealth {
  /** This spans several heartbeats, so that one late heartbeat raises no alarm. */
  private static final long HEARTBEAT_TIMEOUT_MS = 4 * StatusMessage.INTERVAL_MS;

  private static final long PROBLEM_TIMEOUT_MS = 3 * StatusMessage.INTERVAL_MS;
  private static final double MAX_LAG_S = 5;

  /** How long a checkpoint may take, on top of two intervals. */
  private static final double CHECKPOINT_ALLOWANCE_S = 20;

  /**
   * A restarted job must stay up this long for each restart, on top of two checkpoint intervals.
   * Otherwise a job that fails soon after each first checkpoint would be well at times.
   */
  private static final double UPTIME_PER_RESTART_S = 5;

  private static final int MAX_COUNTED_RESTARTS = 12;

  /** What a job is doing. Where several apply, the first counts. */
  public enum JobState {
    /** A task's heartbeat is missing. */
    DOWN,
    /** A task reports a problem, or checkpoints no longer complete. */
    FAILING,
    /** Flink restarted it a short while ago. */
    RESTARTING,
    /** It runs, and its first checkpoint is still to complete. */
    STARTING,
    /** It works, but frames wait too long to be read. */
    LAGGING,
    WELL
  }

  /**
   * The verdict on a job.
   *
   * @param reason one sentence with no capital and no full stop; empty if the job is well
   * @param lagS the largest lag of any task; null if no heartbeat tells it
   * @param lagMessages the unread messages of all tasks; likewise
   */
  public record JobReport(
      JobState state, String reason, @Nullable Double lagS, @Nullable Long lagMessages) {
    public boolean isWell() {
      return state == JobState.WELL;
    }
  }

  private record Heartbeat(ReaderStatus reader, long receivedMs) {}

  private record Diagnosis(JobState state, String reason) {}

  private final String job;
  private final Map<Integer, Heartbeat> heartbeats = new HashMap<>();
  private int tasks;
  private String problem = "";
  private long problemUntilMs = Long.MIN_VALUE;

  /** A job of the first release only says that it is there, and counts as well while it does. */
  private long firstReleaseUntilMs = Long.MIN_VALUE;

  public JobHealth(String job) {
    this.job = job;
  }

  /** Takes the messages in the topic's order. Those of other jobs are ignored. */
  public synchronized void accept(StatusMessage message, long receivedMs) {
    if (!job.equals(message.job())) {
      return;
    }
    ReaderStatus reader = message.reader();
    if (message.problem() != null) {
      problem = message.problem();
      problemUntilMs = receivedMs + PROBLEM_TIMEOUT_MS;
    } else if (reader == null) {
      firstReleaseUntilMs = receivedMs + HEARTBEAT_TIMEOUT_MS;
    }
    if (reader != null && reader.task() >= 0 && reader.task() < reader.tasks()) {
      if (reader.tasks() != tasks) {
        heartbeats.clear();
        tasks = reader.tasks();
      }
      heartbeats.put(reader.task(), new Heartbeat(reader, receivedMs));
      firstReleaseUntilMs = Long.MIN_VALUE;
    }
  }

  public synchronized JobReport report(long nowMs) {
    List<ReaderStatus> readers =
        heartbeats.values().stream()
            .filter(beat -> nowMs - beat.receivedMs < HEARTBEAT_TIMEOUT_MS)
            .map(Heartbeat::reader)
            .filter(reader -> !reader.stopped())
            .toList();
    if (readers.isEmpty()) {
      return nowMs < firstReleaseUntilMs
          ? new JobReport(JobState.WELL, "", null, null)
          : new JobReport(JobState.DOWN, "the job " + job + " sends no heartbeat", null, null);
    }
    double lagS = readers.stream().mapToDouble(ReaderStatus::lagS).max().orElseThrow();
    long lagMessages = readers.stream().mapToLong(ReaderStatus::lagMessages).sum();
    Diagnosis diagnosis = judge(readers, nowMs);
    if (diagnosis.state == JobState.WELL && lagS > MAX_LAG_S) {
      diagnosis =
          new Diagnosis(
              JobState.LAGGING,
              "the job is " + Math.round(lagS) + " s and " + lagMessages + " messages behind");
    }
    return new JobReport(diagnosis.state, diagnosis.reason, lagS, lagMessages);
  }

  private Diagnosis judge(List<ReaderStatus> readers, long nowMs) {
    if (readers.size() < tasks) {
      return new Diagnosis(
          JobState.DOWN,
          "only " + readers.size() + " of the job's " + tasks + " tasks send a heartbeat");
    }
    if (nowMs < problemUntilMs) {
      return new Diagnosis(JobState.FAILING, problem);
    }
    Diagnosis worst = new Diagnosis(JobState.WELL, "");
    for (ReaderStatus reader : readers) {
      Diagnosis diagnosis = judge(reader);
      worst = diagnosis.state.compareTo(worst.state) < 0 ? diagnosis : worst;
    }
    return worst;
  }

  private static Diagnosis judge(ReaderStatus reader) {
    Double checkpointAgeS = reader.checkpointAgeS();
    double waitedS = checkpointAgeS == null ? reader.uptimeS() : checkpointAgeS;
    double twoIntervalsS = 2 * reader.checkpointIntervalS();
    if (waitedS > twoIntervalsS + CHECKPOINT_ALLOWANCE_S) {
      return new Diagnosis(
          JobState.FAILING, "no checkpoint has completed for " + Math.round(waitedS) + " s");
    }
    int restarts = Math.min(reader.restarts(), MAX_COUNTED_RESTARTS);
    if (restarts > 0 && reader.uptimeS() < twoIntervalsS + restarts * UPTIME_PER_RESTART_S) {
      return new Diagnosis(
          JobState.RESTARTING,
          "the job restarted "
              + Math.round(reader.uptimeS())
              + " s ago (restart "
              + reader.restarts()
              + ")");
    }
    return checkpointAgeS == null
        ? new Diagnosis(JobState.STARTING, "the job has not completed a checkpoint yet")
        : new Diagnosis(JobState.WELL, "");
  }
}
