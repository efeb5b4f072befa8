package org.bonestream.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.bonestream.capture.Frame;
import org.bonestream.job.event.InputEvent.FrameRead;
import org.bonestream.job.event.OutputEvent.PoseSolved;
import org.bonestream.job.event.OutputEvent.TakePublished;
import org.bonestream.job.event.OutputEvent.TaskProblem;
import org.bonestream.job.event.PassedOnEvent.Rejected;
import org.bonestream.settings.SettingsBuilder;
import org.bonestream.take.LogPosition;
import org.bonestream.take.ReceivedFrame;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.Test;

/** Takes that cannot be written as they are, on simulated time. */
class ArchiveWorkerTest {
  private final SimulatedStorage storage = new SimulatedStorage(new Random(1));
  private long nowMs = 1;

  private SimulatedJob start(SimulatedJob.SavedState state) throws Exception {
    return new SimulatedJob(
        storage, new SettingsBuilder().set("export.formats", "jsonl").build(), 16, 1, state, nowMs);
  }

  private void send(SimulatedJob job, String performer) throws Exception {
    List<Frame> frames = new ArrayList<>(SampleFrames.take(performer, "", "scene", 0, 40));
    frames.add(Frame.end(performer, ""));
    for (Frame frame : frames) {
      job.accept(new FrameRead(performer, ReceivedFrame.of(frame, "test"), LogPosition.NONE));
      job.work(() -> true);
    }
  }

  private void pass(SimulatedJob job, int seconds) throws Exception {
    for (long until = nowMs + 1000L * seconds;
        nowMs < until && !storage.hasCrashed();
        nowMs += 2000) {
      job.advanceTo(nowMs, true);
      job.snapshot(nowMs);
      job.notifyComplete(0, nowMs);
      boolean busy = true;
      while (busy && !storage.hasCrashed()) {
        busy = job.work(() -> true);
      }
    }
  }

  private static <T> List<T> output(SimulatedJob job, Class<T> type) {
    return job.output.stream().filter(type::isInstance).map(type::cast).toList();
  }

  private void assertSetAside(SimulatedJob job, String cause) {
    assertThat(output(job, Rejected.class))
        .singleElement()
        .asString()
        .contains("set aside", cause, ".frames.jsonl");
    assertThat(storage.files())
        .hasSize(1)
        .allSatisfy(
            (name, bytes) -> assertThat(new String(bytes, UTF_8)).as(name).hasLineCount(40));
  }

  @Test
  void aSolveThatThrowsAnErrorIsSetAsideWithItsFramesAndTheJobGoesOn() throws Exception {
    storage.fatalName = "draft.jsonl";
    storage.fatalError = new OutOfMemoryError("simulated");
    try (SimulatedJob job = start(null)) {
      send(job, "p");
      pass(job, 20);
      assertSetAside(job, "OutOfMemoryError");
      storage.fatalError = null;
      send(job, "q");
      pass(job, 4);
      assertThat(output(job, TakePublished.class)).hasSize(1);
    }
  }

  @Test
  void aSolveThatKillsItsProcessIsSetAsideAfterAFewStarts() throws Exception {
    SimulatedJob.SavedState state;
    try (SimulatedJob job = start(null)) {
      send(job, "p");
      state = job.snapshot(1);
    }
    storage.fatalName = "draft.jsonl";
    storage.fatalError = new SimulatedStorage.Crash();
    for (int start = 0; start < ArchiveWorker.MAX_FATAL_ATTEMPTS; start++) {
      try (SimulatedJob job = start(state)) {
        pass(job, 20);
      }
      assertThat(storage.hasCrashed()).isTrue();
      storage.reboot();
    }
    try (SimulatedJob job = start(state)) {
      pass(job, 20);
      assertSetAside(job, "ended the process");
    }
  }

  @Test
  void lostChunksAreWaitedForAndThenBecomeARejectAndAWarning() throws Exception {
    try (SimulatedJob job = start(null)) {
      send(job, "p");
      storage.delete(new org.apache.flink.core.fs.Path(storage.files().keySet().iterator().next()));
      pass(job, 590);
      assertThat(output(job, TakePublished.class)).isEmpty();
      assertThat(output(job, TaskProblem.class)).last().asString().contains("staged frames");
      pass(job, 20);
      assertThat(output(job, Rejected.class))
          .singleElement()
          .asString()
          .contains("frames are lost");
      assertThat(output(job, TakePublished.class).get(0).published().take().warnings())
          .anyMatch(warning -> warning.contains("gone"));
    }
  }

  @Test
  void anArchiveThatFailsNeitherStopsNorRepeatsLivePoses() throws Exception {
    storage.failureRate = 0.5;
    try (SimulatedJob job = start(null)) {
      send(job, "p");
      pass(job, 10);
      assertThat(output(job, PoseSolved.class)).hasSize(40);
      assertThat(output(job, TaskProblem.class)).last().asString().contains("cannot be written to");
      storage.failureRate = 0;
      pass(job, 10);
      assertThat(output(job, TakePublished.class).get(0).published().take().frames().used())
          .isEqualTo(40);
    }
  }
}
