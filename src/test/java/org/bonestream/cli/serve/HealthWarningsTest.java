package org.bonestream.cli.serve;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.bonestream.message.JobHealth.JobReport;
import org.bonestream.message.JobHealth.JobState;
import org.junit.jupiter.api.Test;

class HealthWarningsTest {
  private final HealthWarnings warnings = new HealthWarnings();

  private Optional<String> news(JobState state, String reason) {
    return warnings.news(new JobReport(state, reason, null, null));
  }

  @Test
  void eachProblemIsToldOnceUntilTheJobIsWell() {
    assertThat(news(JobState.DOWN, "no heartbeat")).as("it has yet to start").isEmpty();
    assertThat(news(JobState.LAGGING, "6 s behind")).contains("6 s behind");
    assertThat(news(JobState.DOWN, "no heartbeat")).contains("no heartbeat");
    assertThat(news(JobState.LAGGING, "12 s behind")).isEmpty();
    assertThat(news(JobState.WELL, "")).isEmpty();
    assertThat(news(JobState.LAGGING, "7 s behind")).contains("7 s behind");
  }
}
