package org.bonestream.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.bonestream.message.JobHealth.JobState.DOWN;
import static org.bonestream.message.JobHealth.JobState.FAILING;
import static org.bonestream.message.JobHealth.JobState.LAGGING;
import static org.bonestream.message.JobHealth.JobState.RESTARTING;
import static org.bonestream.message.JobHealth.JobState.STARTING;
import static org.bonestream.message.JobHealth.JobState.WELL;

import org.bonestream.message.JobHealth.JobReport;
import org.bonestream.message.JobHealth.JobState;
import org.bonestream.message.StatusMessage.ReaderStatus;
import org.junit.jupiter.api.Test;

class JobHealthTest {
  private final JobHealth health = new JobHealth("studio");

  private static StatusMessage beat(
      int task, int tasks, int restarts, double uptimeS, Double checkpointAgeS, double lagS) {
    return new StatusMessage(
        "studio",
        0,
        new ReaderStatus(
            "landmarks",
            task,
            tasks,
            restarts,
            uptimeS,
            false,
            checkpointAgeS,
            2,
            lagS,
            (long) (30 * lagS)),
        null);
  }

  private static StatusMessage well(int task, int tasks) {
    return beat(task, tasks, 0, 100, 1.0, 0);
  }

  private JobState after(StatusMessage message, long nowMs) {
    health.accept(StatusMessage.fromJson(message.toJson()), nowMs);
    return health.report(nowMs).state();
  }

  @Test
  void everyTaskMustBeHeardAndRecently() {
    assertThat(health.report(0).state()).isEqualTo(DOWN);
    assertThat(after(well(0, 2), 0)).isEqualTo(DOWN);
    assertThat(after(well(1, 2), 0)).isEqualTo(WELL);
    assertThat(after(well(0, 2), 9000)).isEqualTo(DOWN);
    assertThat(health.report(9000).reason()).contains("1 of the job's 2 tasks");
    assertThat(after(well(0, 1), 9000)).as("scaled down").isEqualTo(WELL);
  }

  @Test
  void aTaskThatSaysItHasStoppedIsDownAtOnce() {
    after(well(0, 1), 0);
    ReaderStatus last = new ReaderStatus("landmarks", 0, 1, 0, 100, true, 1.0, 2, 0, 0);
    assertThat(after(new StatusMessage("studio", 0, last, null), 1)).isEqualTo(DOWN);
  }

  @Test
  void anotherJobNeitherHelpsNorHarms() {
    assertThat(after(new StatusMessage("studio2", 0, well(0, 1).reader(), null), 0))
        .isEqualTo(DOWN);
    after(well(0, 1), 0);
    assertThat(after(new StatusMessage("studio2", 0, null, "full"), 0)).isEqualTo(WELL);
  }

  @Test
  void checkpointsMustCompleteAsOftenAsTheirIntervalSays() {
    assertThat(after(beat(0, 1, 0, 3, null, 0), 0)).isEqualTo(STARTING);
    assertThat(after(beat(0, 1, 0, 60, null, 0), 0)).isEqualTo(FAILING);
    assertThat(after(beat(0, 1, 0, 500, 60.0, 0), 0)).isEqualTo(FAILING);
    ReaderStatus seldom = new ReaderStatus("landmarks", 0, 1, 0, 500, false, 290.0, 300, 0, 0);
    assertThat(after(new StatusMessage("studio", 0, seldom, null), 0)).isEqualTo(WELL);
  }

  @Test
  void aJobThatFailsSoonAfterEachCheckpointIsNeverWell() {
    long nowMs = 0;
    for (int restarts = 1; restarts < 50; restarts++) {
      for (int uptimeS = 0; uptimeS <= 8; uptimeS += 2) {
        nowMs += 2000;
        assertThat(after(beat(0, 1, restarts, uptimeS, 0.5, 0), nowMs)).isEqualTo(RESTARTING);
      }
    }
    assertThat(after(beat(0, 1, 50, 70, 0.5, 0), nowMs)).isEqualTo(WELL);
  }

  @Test
  void lagIsTheSlowestTasksTimeAndAllTasksMessages() {
    after(beat(0, 2, 0, 100, 1.0, 1), 0);
    after(beat(1, 2, 0, 100, 1.0, 50), 0);
    assertThat(health.report(0))
        .isEqualTo(new JobReport(LAGGING, "the job is 50 s and 1530 messages behind", 50.0, 1530L));
  }

  @Test
  void aProblemHoldsUntilItIsNoLongerRepeated() {
    after(new StatusMessage("studio", 0, null, "the disk is full"), 0);
    assertThat(after(well(0, 1), 3000)).isEqualTo(FAILING);
    assertThat(health.report(3000).reason()).isEqualTo("the disk is full");
    assertThat(after(well(0, 1), 7000)).isEqualTo(WELL);
  }

  @Test
  void aJobOfTheFirstReleaseIsWellWhileItIsHeard() {
    health.accept(StatusMessage.fromJson("{\"job\":\"studio\",\"time_ms\":5}".getBytes(UTF_8)), 0);
    assertThat(health.report(0)).isEqualTo(new JobReport(WELL, "", null, null));
    assertThat(health.report(9000).state()).isEqualTo(DOWN);
  }
}
