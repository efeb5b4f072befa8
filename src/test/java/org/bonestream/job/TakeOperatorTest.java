package org.bonestream.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.bonestream.capture.Frame;
import org.bonestream.job.archive.EndedTake;
import org.bonestream.job.event.InputEvent.GapNotice;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.OutputEvent.PoseSolved;
import org.bonestream.job.event.OutputEvent.TakeEnded;
import org.bonestream.job.event.PassedOnEvent.Rejected;
import org.bonestream.job.event.SourceEvent.GapFound;
import org.bonestream.settings.Settings;
import org.bonestream.settings.SettingsBuilder;
import org.bonestream.take.LogPosition;
import org.bonestream.testing.SampleFrames;
import org.bonestream.testing.SyntheticSources;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TakeOperatorTest {
  @TempDir Path folder;

  @Test
  void stateAndTimersReturnToNothingHoweverAPerformerLeaves() throws Exception {
    Settings settings = new SettingsBuilder().set("takes.calibration_s", "40").build();
    try (OperatorHarness job = new OperatorHarness(folder, settings, null)) {
      job.take(SampleFrames.take("ends", 0, 10));
      job.send(SampleFrames.take("camera ends", "a", "", 0, 10));
      job.send(List.of(Frame.end("camera ends", "a"), Frame.end("never came", "")));
      job.send(SampleFrames.take("falls silent", 0, 10));
      job.send(SampleFrames.take("falls silent", 99_000_000, 1));
      job.send(SyntheticSources.sensorCalibration("only calibrates"));
      assertThat(job.operator.numKeyedStateEntries()).isPositive();
      job.pass(41_000, 100);
      assertThat(job.output(TakeEnded.class)).hasSize(3);
      assertThat(job.operator.numKeyedStateEntries()).isZero();
      assertThat(job.operator.numEventTimeTimers()).isZero();
      assertThat(job.operator.numProcessingTimeTimers()).isZero();
    }
  }

  @Test
  void neitherLagNorARestoreCountsAsSilence() throws Exception {
    OperatorSubtaskState saved;
    try (OperatorHarness job = new OperatorHarness(folder)) {
      job.send(SampleFrames.take("p", 0, 10));
      job.pass(25_000, 100);
      job.pass(7_200_000, 3_600_000);
      assertThat(job.output(TakeEnded.class)).isEmpty();
      saved = job.operator.snapshot(1, 0);
    }
    try (OperatorHarness job = new OperatorHarness(folder, Settings.DEFAULTS, saved)) {
      job.pass(29_000, 100);
      assertThat(job.output(TakeEnded.class)).isEmpty();
      job.pass(2000, 100);
      assertThat(job.output(TakeEnded.class)).hasSize(1);
    }
  }

  @Test
  void aJobThatIsNeverCaughtUpStillEndsTakesWhoseCamerasHaveLeft() throws Exception {
    try (OperatorHarness job = new OperatorHarness(folder)) {
      job.send(SampleFrames.take("left", "a", "", 0, 10));
      job.send(List.of(Frame.end("left", "a")));
      job.send(SampleFrames.take("open", 0, 10));
      job.operator.setProcessingTime(16_000);
      job.operator.setProcessingTime(32_000);
      assertThat(job.output(TakeEnded.class)).extracting(OutputEvent::key).containsExactly("left");
    }
  }

  @Test
  void aPerformerPastTheLimitIsRejectedUntilAnotherLeavesAlsoAfterARestore() throws Exception {
    Settings settings = new SettingsBuilder().set("takes.max_performers", "1").build();
    OperatorSubtaskState saved;
    try (OperatorHarness job = new OperatorHarness(folder, settings, null)) {
      job.send(SampleFrames.take("first", 0, 5));
      saved = job.operator.snapshot(1, 0);
    }
    try (OperatorHarness job = new OperatorHarness(folder, settings, saved)) {
      job.send(SampleFrames.take("second", 0, 2));
      job.send(List.of(Frame.end("first", "")));
      job.take(SampleFrames.take("second", 0, 5));
      assertThat(job.output(Rejected.class))
          .hasSize(2)
          .allMatch(each -> each.reject().cause().contains("takes.max_performers"));
      assertThat(job.output(PoseSolved.class)).hasSize(10);
    }
  }

  @Test
  void framesStayInStateWhileTheArchiveCannotBeWritten() throws Exception {
    Path out = Files.createFile(folder.resolve("out"));
    List<Frame> frames = SampleFrames.take("p", 0, 3 * FrameStager.CHUNK_FRAMES + 9);
    try (OperatorHarness job = new OperatorHarness(out)) {
      job.send(frames.subList(0, 600));
      assertThat(job.output(PoseSolved.class)).hasSize(600);
      Files.delete(out);
      EndedTake take = job.take(frames.subList(600, frames.size()));
      assertThat(take.staged().chunks()).isEqualTo(1);
      assertThat(job.archive.publish(take, false).orElseThrow().take().frames().used())
          .isEqualTo(frames.size());
    }
  }

  @Test
  void aGapWarnsTheTakesOfItsPartitionThatAreOpenOrBeginRightBehindIt() throws Exception {
    try (OperatorHarness job = new OperatorHarness(folder)) {
      job.send(SampleFrames.take("open", 0, 5), new LogPosition("t/0", 0, 0));
      job.send(SampleFrames.take("elsewhere", 0, 5), new LogPosition("t/1", 0, 0));
      job.operator.processElement(
          new GapNotice("gap-0", new GapFound("t/0", "t/0@5", "9 messages expired", true)), 0);
      job.send(SampleFrames.take("behind", 0, 5), new LogPosition("t/0", 0, 5000));
      job.send(SampleFrames.take("later", 0, 5), new LogPosition("t/0", 0, 9000));
      job.operator.processWatermark(Long.MAX_VALUE);
      List<String> warned = new ArrayList<>();
      for (TakeEnded ended : job.output(TakeEnded.class)) {
        if (job.archive
            .publish(ended.take(), false)
            .orElseThrow()
            .take()
            .warnings()
            .toString()
            .contains("9 messages expired")) {
          warned.add(ended.key());
        }
      }
      assertThat(warned).containsExactlyInAnyOrder("open", "behind");
    }
  }

  @Test
  void underABacklogOtherPerformersMessagesShowThatATakeIsOver() throws Exception {
    try (OperatorHarness job = new OperatorHarness(folder)) {
      job.send(SampleFrames.take("silent", 0, 5), new LogPosition("t/0", 0, 0));
      job.send(SampleFrames.take("recent", 0, 5), new LogPosition("t/0", 0, 2000));
      job.send(SampleFrames.take("now", 0, 5), new LogPosition("t/0", 0, 31_000));
      job.operator.setProcessingTime(16_000);
      assertThat(job.output(TakeEnded.class))
          .extracting(OutputEvent::key)
          .containsExactly("silent");
    }
  }

  @Test
  void drainingEndsEveryOpenTake() throws Exception {
    try (OperatorHarness job = new OperatorHarness(folder)) {
      job.send(SampleFrames.take("p", 0, 10));
      job.operator.processWatermark(Long.MAX_VALUE);
      assertThat(job.output(TakeEnded.class)).hasSize(1);
      assertThat(job.operator.numKeyedStateEntries()).isZero();
    }
  }
}
