package org.bonestream.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.bonestream.job.event.InputEvent.FrameRead;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.OutputEvent.PoseSolved;
import org.bonestream.job.event.OutputEvent.TaskProblem;
import org.bonestream.settings.Settings;
import org.bonestream.settings.SettingsBuilder;

/**
 * One seeded schedule of a job with its faults, in the manner of FoundationDB's deterministic
 * simulation (Zhou et al., 2021). Every choice comes from the seed, and no real time passes.
 */
final class Simulation {
  /** One fewer than would have a take set aside for killing its process. */
  private static final int MAX_RESTARTS = ArchiveWorker.MAX_FATAL_ATTEMPTS - 1;

  private static final long STEP_MS = 250;

  private record Checkpoint(long id, SimulatedJob.SavedState state, int[] offsets) {}

  final SimulatedStorage storage;

  /** Breaks the protocol: tasks hear of checkpoints that did not complete. */
  boolean notifiesTooEarly;

  private final Random random;
  private final boolean rescales;
  private final SimulatedLog log;
  private final List<Checkpoint> completed = new ArrayList<>();

  /** What a consumer sees with exactly-once delivery. */
  private final List<OutputEvent> delivered = new ArrayList<>();

  private SimulatedJob job;
  private int[] offsets;
  private long nowMs = 1;
  private long checkpoints;
  private int restarts;
  private boolean wentBack;

  Simulation(long seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
    storage = new SimulatedStorage(random);
    // After rescaling, a cut take and its whole may be in different tasks, and both are then kept.
    rescales = random.nextInt(4) > 0;
    log = new SimulatedLog(random, !rescales);
  }

  void run() throws Exception {
    start(null, 1 + random.nextInt(3));
    try {
      double lagChance = random.nextDouble(0.5);
      while (nowMs < log.endMs() + 5000) {
        if (random.nextInt(30) == 0) {
          storage.failureRate = List.of(0.0, 0.0, 0.01, 0.1, 1.0).get(random.nextInt(5));
        }
        if (restarts < MAX_RESTARTS && random.nextInt(12) == 0) {
          storage.crashAfter(random.nextInt(60));
        }
        try {
          step(random.nextDouble() < lagChance);
        } catch (SimulatedStorage.Crash crash) {
          assertThat(storage.hasCrashed()).isTrue();
        }
        if (storage.hasCrashed() || (restarts < MAX_RESTARTS && random.nextInt(150) == 0)) {
          restart();
        }
      }
      settle();
    } finally {
      job.close();
    }
    storage.cutPower();
    new SimulationOracle(log, storage.files(), delivered).check(!wentBack);
  }

  private void start(Checkpoint from, int parallelism) throws Exception {
    Settings settings =
        new SettingsBuilder()
            .set("export.formats", random.nextBoolean() ? "jsonl" : "bvh,jsonl")
            .set("solve.strength", "" + (1 + random.nextInt(3)))
            .set("solve.smoothing", random.nextBoolean() ? "offline" : "live")
            .set("takes.reorder_ms", "" + random.nextInt(500))
            .build();
    offsets = from == null ? new int[SimulatedLog.PARTITIONS] : from.offsets.clone();
    job =
        new SimulatedJob(
            storage,
            settings,
            4 + random.nextInt(30),
            parallelism,
            from == null ? null : from.state,
            nowMs);
  }

  private void step(boolean lagging) throws Exception {
    boolean caughtUp = true;
    for (int partition = 0; partition < SimulatedLog.PARTITIONS; partition++) {
      caughtUp &= read(partition, lagging ? random.nextInt(4) : Integer.MAX_VALUE);
    }
    job.advanceTo(nowMs, caughtUp);
    nowMs += STEP_MS;
    for (int steps = random.nextInt(4); steps > 0 && !storage.hasCrashed(); steps--) {
      job.work(random::nextBoolean);
    }
    if (!storage.hasCrashed() && random.nextInt(4) == 0) {
      checkpoint(random.nextInt(4) > 0, 0.6);
    }
  }

  /** Returns whether it has read all that the partition holds by now. */
  private boolean read(int partition, int limit) throws Exception {
    List<FrameRead> records = log.partitions.get(partition);
    for (int count = 0;
        offsets[partition] < records.size()
            && records.get(offsets[partition]).position().appendMs() <= nowMs;
        count++) {
      if (count == limit || storage.hasCrashed()) {
        return false;
      }
      job.accept(records.get(offsets[partition]++));
      if (random.nextInt(4) == 0) {
        job.work(random::nextBoolean);
      }
    }
    return true;
  }

  private void checkpoint(boolean completes, double notifyChance) throws Exception {
    Checkpoint checkpoint =
        new Checkpoint(++checkpoints, job.snapshot(checkpoints), offsets.clone());
    if (completes) {
      completed.add(checkpoint);
      job.output.stream()
          .filter(event -> !(event instanceof PoseSolved || event instanceof TaskProblem))
          .forEach(delivered::add);
      job.output.clear();
    }
    for (int task = 0; task < job.parallelism(); task++) {
      if ((completes || notifiesTooEarly) && random.nextDouble() < notifyChance) {
        job.notifyComplete(task, checkpoint.id);
      }
    }
  }

  /**
   * Mostly from the latest checkpoint, but also from an older one or from none, as an operator may
   * choose.
   */
  private void restart() throws Exception {
    restarts++;
    storage.crash();
    job.close();
    if (random.nextBoolean()) {
      storage.cutPower();
    }
    storage.reboot();
    nowMs += random.nextInt(4) == 0 ? 40_000 : 500;
    if (!completed.isEmpty() && random.nextInt(5) == 0) {
      wentBack = true;
      completed.subList(random.nextInt(completed.size()), completed.size()).clear();
    }
    start(
        completed.isEmpty() ? null : completed.get(completed.size() - 1),
        rescales ? 1 + random.nextInt(3) : job.parallelism());
  }

  /** The faults end, and the job gets time to finish. */
  private void settle() throws Exception {
    storage.reboot();
    storage.failureRate = 0;
    long untilMs = nowMs + 45_000;
    for (int step = 0; nowMs < untilMs; step++) {
      for (int partition = 0; partition < SimulatedLog.PARTITIONS; partition++) {
        read(partition, Integer.MAX_VALUE);
      }
      job.advanceTo(nowMs, true);
      nowMs += STEP_MS;
      while (job.work(() -> true)) {
        assertThat(storage.hasCrashed()).isFalse();
      }
      if (step % 12 == 0) {
        checkpoint(true, 1);
      }
    }
    job.snapshot(++checkpoints);
    assertThat(job.output).as("work or problems that are left").isEmpty();
    assertThat(job.keyedEntries()).as("state and timers that are left").isZero();
  }
}
