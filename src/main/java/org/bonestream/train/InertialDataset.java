package org.bonestream.train;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.solve.inertial.ContactPoints;
import org.bonestream.solve.inertial.InertialOutputs;
import org.bonestream.solve.inertial.PendingFrame;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.solve.inertial.SensorHistory;
import org.bonestream.solve.inertial.SensorWindow;
import org.bonestream.train.motion.MotionAugmenter;
import org.bonestream.train.motion.MotionClip;
import org.bonestream.train.motion.MotionLibrary;
import org.bonestream.train.motion.SplitMix64;
import org.joml.Quaterniond;

/**
 * Training examples for the inertial network, from augmented motion and simulated sensors of
 * varying quality.
 */
final class InertialDataset implements Trainer.Dataset {
  private static final int MAX_FRAMES = 480;
  private static final int FRAMES_PER_EXAMPLE = 4;
  private static final double STEP_SECONDS = 1.0 / MotionLibrary.FRAMES_PER_SECOND;

  private final MotionAugmenter augmenter;

  InertialDataset(MotionLibrary motion) {
    augmenter = new MotionAugmenter(motion);
  }

  @Override
  public void draw(SplitMix64 random, Consumer<Trainer.Example> out) {
    MotionClip motion = augmenter.next(random, MAX_FRAMES, 1);
    ContactPoints[] bodies = motion.bodies();
    double twist = random.chance(0.25) ? random.uniform(0.2, 1) : 0;
    // Many who wear the sensors on their wrists leave the setting at zero.
    double statedTwist = random.chance(0.25) ? 0 : twist;
    SimulatedImus imus =
        new SimulatedImus(
            random.uniform(0.5, 1.6),
            random.chance(0.5) ? random.uniform(0, 0.45) : 0.02,
            twist * random.uniform(0.8, 1.2));
    List<Frame> frames = imus.record(motion, bodies, random);
    if (random.chance(0.08)) {
      int from = random.nextInt(frames.size() / 2 + 1);
      SimulatedImus.dropOut(random.nextInt(Sensor.COUNT), frames.subList(from, frames.size()));
    }
    SensorHistory history = new SensorHistory();
    List<PendingFrame> pendingFrames = new ArrayList<>();
    frames.forEach(frame -> pendingFrames.add(history.add(frame, STEP_SECONDS)));
    ContactLabels contacts = new ContactLabels(bodies);
    int first = random.nextInt(Math.min(FRAMES_PER_EXAMPLE, frames.size()));
    for (int frame = first; frame < frames.size(); frame += FRAMES_PER_EXAMPLE) {
      PendingFrame pending = pendingFrames.get(frame);
      Quaterniond[] sensors = history.orientations(pending.seconds());
      float[] target = new float[InertialOutputs.SIZE];
      InertialOutputs.encode(motion.world()[frame], sensors, target);
      contacts.label(frame, sensors[Sensor.ROOT], target);
      float[] input = SensorWindow.around(history, pending, randomLookahead(random), statedTwist);
      out.accept(new Trainer.Example(input, target));
    }
  }

  /**
   * A lookahead in seconds: that of the offline solve, of the live solve at 60 Hz, or of the live
   * solve at a higher rate.
   */
  private static double randomLookahead(SplitMix64 random) {
    if (random.chance(0.55)) {
      return SensorWindow.REACH_SECONDS;
    }
    return (random.chance(0.75) ? 5 : random.nextInt(5)) * STEP_SECONDS;
  }

  @Override
  public double loss(float[] output, float[] target, float[] gradient) {
    Losses losses = new Losses(output, target, gradient);
    double loss = 0;
    for (int rotation = 0; rotation < InertialOutputs.ROTATION_COUNT; rotation++) {
      // The sensors hardly show a hand's twist, so a full weight would only overfit it.
      boolean hand = rotation >= Sensor.COUNT && rotation < Sensor.COUNT + Sensor.ARMS;
      loss += losses.charbonnier(3 * rotation, 3, hand ? 0.5 : 1, 0.02);
    }
    for (int limb = 0; limb < Sensor.LIMBS; limb++) {
      loss += losses.charbonnier(InertialOutputs.BENDS + limb, 1, 2, 0.05);
    }
    loss += losses.charbonnier(InertialOutputs.VELOCITY, 3, 2, 0.02);
    loss += losses.charbonnier(InertialOutputs.CLEARANCE, 1, 2, 0.01);
    for (int at = InertialOutputs.DOWN; at < InertialOutputs.SIZE; at++) {
      loss += losses.crossEntropy(at, 0.3);
    }
    return loss;
  }
}
