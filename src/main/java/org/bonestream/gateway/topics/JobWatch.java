package org.bonestream.gateway.topics;

import java.util.Comparator;
import java.util.Map;
import org.bonestream.common.LruMap;
import org.bonestream.message.JobHealth;
import org.bonestream.message.JobHealth.JobReport;
import org.bonestream.message.JobHealth.JobState;
import org.bonestream.message.StatusMessage;
import org.jspecify.annotations.Nullable;

/**
 * Picks the gateway's job from those that share the {@code status} topic. A gateway that was given
 * no name serves the job of the default name if there is one, and otherwise a job that reads the
 * topic to which the gateway sends frames.
 */
final class JobWatch {
  private static final int MAX_OTHER_JOBS = 16;

  private final String name;
  private final boolean isNamed;
  private final String landmarks;
  private final JobHealth own;
  private final Map<String, JobHealth> others = new LruMap<>(MAX_OTHER_JOBS);
  private boolean heardOwn;

  JobWatch(@Nullable String job, String landmarks) {
    isNamed = job != null;
    name = job == null ? StatusMessage.DEFAULT_JOB : job;
    this.landmarks = landmarks;
    own = new JobHealth(name);
  }

  synchronized void accept(StatusMessage message, long receivedMs) {
    own.accept(message, receivedMs);
    if (name.equals(message.job())) {
      heardOwn = true;
      others.clear();
    }
    if (isNamed || heardOwn || message.job() == null) {
      return;
    }
    if (message.reader() != null && landmarks.equals(message.reader().topic())) {
      others.computeIfAbsent(message.job(), JobHealth::new);
    }
    others.values().forEach(job -> job.accept(message, receivedMs));
  }

  /** Of several jobs that run, the worst counts. One that is down may just have been renamed. */
  synchronized JobReport report(long nowMs) {
    return others.values().stream()
        .map(job -> job.report(nowMs))
        .min(
            Comparator.comparing((JobReport job) -> job.state() == JobState.DOWN)
                .thenComparing(JobReport::state))
        .orElseGet(() -> own.report(nowMs));
  }
}
