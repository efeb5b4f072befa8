package org.bonestream.cli.serve;

import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.bonestream.message.JobHealth.JobReport;
import org.bonestream.message.JobHealth.JobState;

/** Picks the verdicts on a job that the user is told: each problem once, until the job is well. */
final class HealthWarnings {
  private final Set<String> told = new HashSet<>();
  private boolean hasBeenUp;

  /** A restart is not among them, since it is reported with its cause. */
  Optional<String> news(JobReport report) {
    JobState state = report.state();
    hasBeenUp |= state != JobState.DOWN;
    if (state == JobState.WELL) {
      told.clear();
    }
    boolean isProblem =
        state == JobState.FAILING
            || state == JobState.LAGGING
            || (state == JobState.DOWN && hasBeenUp);
    // A reason's counts and times change while the problem stays the same.
    return isProblem && told.add(report.reason().replaceAll("\\d+", ""))
        ? Optional.of(report.reason())
        : Optional.empty();
  }
}
