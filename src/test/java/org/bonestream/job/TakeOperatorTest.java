package org.bonestream.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.bonestream.capture.Frame;
import org.bonestream.job.archive.EndedTake;
import org.bonestream.message.Reject;
import org.bonestream.settings.Settings;
import org.bonestream.settings.SettingsBuilder;
import org.bonestream.testing.Footage;
import org.bonestream.testing.Sources;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TakeOperatorTest {
  @TempDir Path folder;

  @Test
  void stateAndTimersReturnToNothingHoweverAPerformerLeaves() throws Exception {
    Settings settings = new SettingsBuilder().set("takes.calibration_s", "40").build();
    try (Harness job = new Harness(folder, settings, null)) {
      job.take(Footage.take("ends", 0, 10));
      job.send(Footage.take("camera ends", "a", "", 0, 10));
      job.send(List.of(Frame.end("camera ends", "a"), Frame.end("never came", "")));
      job.send(Footage.take("falls silent", 0, 10));
      job.send(Footage.take("falls silent", 99_000_000, 1));
      job.send(Sources.sensorCalibration("only calibrates"));
      assertThat(job.operator.numKeyedStateEntries()).isPositive();
      job.pass(41_000, 100);
      assertThat(job.output(Outgoing.Kind.ENDED)).hasSize(3);
      assertThat(job.operator.numKeyedStateEntries()).isZero();
      assertThat(job.operator.numEventTimeTimers()).isZero();
      assertThat(job.operator.numProcessingTimeTimers()).isZero();
    }
  }

  @Test
  void neitherLagNorARestoreCountsAsSilence() throws Exception {
    OperatorSubtaskState saved;
    try (Harness job = new Harness(folder)) {
      job.send(Footage.take("p", 0, 10));
      job.pass(25_000, 100);
      job.pass(7_200_000, 3_600_000);
      assertThat(job.output(Outgoing.Kind.ENDED)).isEmpty();
      saved = job.operator.snapshot(1, 0);
    }
    try (Harness job = new Harness(folder, Settings.DEFAULTS, saved)) {
      job.pass(29_000, 100);
      assertThat(job.output(Outgoing.Kind.ENDED)).isEmpty();
      job.pass(2000, 100);
      assertThat(job.output(Outgoing.Kind.ENDED)).hasSize(1);
    }
  }

  @Test
  void aJobThatIsNeverCaughtUpStillEndsTakesWhoseCamerasHaveLeft() throws Exception {
    try (Harness job = new Harness(folder)) {
      job.send(Footage.take("left", "a", "", 0, 10));
      job.send(List.of(Frame.end("left", "a")));
      job.send(Footage.take("open", 0, 10));
      job.operator.setProcessingTime(16_000);
      job.operator.setProcessingTime(32_000);
      assertThat(job.output(Outgoing.Kind.ENDED)).extracting(Outgoing::key).containsExactly("left");
    }
  }

  @Test
  void aPerformerPastTheLimitIsRejectedUntilAnotherLeavesAlsoAfterARestore() throws Exception {
    Settings settings = new SettingsBuilder().set("takes.max_performers", "1").build();
    OperatorSubtaskState saved;
    try (Harness job = new Harness(folder, settings, null)) {
      job.send(Footage.take("first", 0, 5));
      saved = job.operator.snapshot(1, 0);
    }
    try (Harness job = new Harness(folder, settings, saved)) {
      job.send(Footage.take("second", 0, 2));
      job.send(List.of(Frame.end("first", "")));
      job.take(Footage.take("second", 0, 5));
      assertThat(job.output(Outgoing.Kind.REJECT))
          .hasSize(2)
          .allMatch(each -> Reject.fromJson(each.value()).cause().contains("takes.max_performers"));
      assertThat(job.output(Outgoing.Kind.POSE)).hasSize(10);
    }
  }

  @Test
  void framesStayInStateWhileTheArchiveCannotBeWritten() throws Exception {
    Path out = Files.createFile(folder.resolve("out"));
    List<Frame> frames = Footage.take("p", 0, 3 * FrameKeeper.CHUNK_FRAMES + 9);
    try (Harness job = new Harness(out)) {
      job.send(frames.subList(0, 600));
      assertThat(job.output(Outgoing.Kind.POSE)).hasSize(600);
      Files.delete(out);
      EndedTake take = job.take(frames.subList(600, frames.size()));
      assertThat(take.staged().chunks()).isEqualTo(1);
      assertThat(job.archive.publish(take, false).take().frames().used()).isEqualTo(frames.size());
    }
  }

  @Test
  void drainingEndsEveryOpenTake() throws Exception {
    try (Harness job = new Harness(folder)) {
      job.send(Footage.take("p", 0, 10));
      job.operator.processWatermark(Long.MAX_VALUE);
      assertThat(job.output(Outgoing.Kind.ENDED)).hasSize(1);
      assertThat(job.operator.numKeyedStateEntries()).isZero();
    }
  }
}
