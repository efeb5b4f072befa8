package org.bonestream.train.pose;

import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.bonestream.solve.net.Layer;
import org.bonestream.train.corpus.CorpusClip;
import org.bonestream.train.motion.MotionLibrary;
import org.bonestream.train.motion.SplitMix64;
import org.jspecify.annotations.Nullable;

/** Trains the pose model on real detections, where there are any, and simulated ones together. */
public final class PoseTraining {
  private static final int STEPS = 30_000;
  private static final double RECORDED_SHARE = 0.68;
  private static final int REPORTS = 20;

  /** The learning rate rises over this fraction of the steps, and falls to 0 over the last. */
  private static final double WARM_UP = 0.02;

  private static final double COOL_DOWN = 0.6;

  private final SplitMix64 random;
  private final SimulatedShots simulated;
  private final @Nullable RecordedShots recorded;
  private final ExampleBatch batch = new ExampleBatch();

  public PoseTraining(MotionLibrary motion, List<CorpusClip> corpus, long seed) {
    random = new SplitMix64(seed);
    simulated = new SimulatedShots(motion);
    recorded = corpus.isEmpty() ? null : new RecordedShots(corpus);
  }

  /** An effort of 1 gives the shipped model's number of steps. */
  public List<Layer> run(double effort, Consumer<String> progress) {
    int steps = Math.max(2, (int) (effort * STEPS));
    int interval = Math.max(1, steps / REPORTS);
    try (TorchPoseModel model = new TorchPoseModel(random)) {
      double error = 0;
      for (int step = 1; step <= steps; step++) {
        double done = (step - 0.5) / steps;
        double stepSeconds = fillBatch();
        error +=
            model.train(
                batch,
                stepSeconds,
                step % 2 == 0,
                (float) Math.min(1, Math.min(done / WARM_UP, (1 - done) / COOL_DOWN)));
        if (step % interval == 0) {
          progress.accept(
              String.format(
                  Locale.ROOT,
                  "step %d of %d: %.1f deg",
                  step,
                  steps,
                  Math.toDegrees(error / interval)));
          error = 0;
        }
      }
      return model.layers();
    }
  }

  /**
   * Returns the time between frames, which is stretched a little as if the motion were faster or
   * slower.
   */
  double fillBatch() {
    int stride = random.chance(0.62) ? 1 : 2;
    double stepSeconds = stride * Math.exp(random.normal(0.15)) / 30;
    for (int i = 0; i < ExampleBatch.SHOTS; i++) {
      Shot shot =
          recorded != null && random.chance(RECORDED_SHARE)
              ? recorded.next(random, ExampleBatch.FRAMES, stride)
              : simulated.next(random, ExampleBatch.FRAMES, stepSeconds);
      shot.varyBuild(random);
      shot.roll(random.normal(random.chance(0.1) ? 0.2 : 0.04));
      batch.put(i, shot, new ImitatedSource(shot, random, stepSeconds), stepSeconds);
    }
    return stepSeconds;
  }
}
