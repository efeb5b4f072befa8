package org.bonestream.train;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.solve.inertial.BodyCoding;
import org.bonestream.solve.inertial.PendingFrame;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.solve.inertial.SensorTrack;
import org.bonestream.solve.inertial.SensorWindow;
import org.bonestream.solve.inertial.Soles;
import org.joml.Quaterniond;

/** Teaches the body, its travel and its footing from simulated sensors, good and bad. */
final class InertialDataset implements Trainer.Dataset {
  private static final int MAX_FRAMES = 480;
  private static final int FRAMES_PER_EXAMPLE = 4;
  private static final double STEP = 1.0 / MotionLibrary.FRAMES_PER_SECOND;

  private final MotionAugmenter improviser;

  InertialDataset(MotionLibrary motion) {
    improviser = new MotionAugmenter(motion);
  }

  @Override
  public void draw(SplitMix64 dice, Consumer<Trainer.Example> out) {
    MotionClip motion = improviser.next(dice, MAX_FRAMES, 1);
    Soles[] bodies = motion.bodies();
    double twist = dice.chance(0.25) ? dice.between(0.2, 1) : 0;
    // Many who wear the sensors on their wrists leave the setting at zero.
    double stated = dice.chance(0.25) ? 0 : twist;
    SimulatedImus suit =
        new SimulatedImus(
            dice.between(0.5, 1.6),
            dice.chance(0.5) ? dice.between(0, 0.45) : 0.02,
            twist * dice.between(0.8, 1.2));
    List<Frame> frames = suit.record(motion, bodies, dice);
    if (dice.chance(0.08)) {
      int from = dice.below(frames.size() / 2 + 1);
      SimulatedImus.lose(dice.below(Sensor.COUNT), frames.subList(from, frames.size()));
    }
    SensorTrack track = new SensorTrack();
    List<PendingFrame> samples = new ArrayList<>();
    frames.forEach(frame -> samples.add(track.add(frame, STEP)));
    ContactLabels footing = new ContactLabels(bodies);
    int first = dice.below(Math.min(FRAMES_PER_EXAMPLE, frames.size()));
    for (int frame = first; frame < frames.size(); frame += FRAMES_PER_EXAMPLE) {
      PendingFrame sample = samples.get(frame);
      Quaterniond[] sensors = track.turns(sample.seconds());
      float[] target = new float[BodyCoding.SIZE];
      BodyCoding.encode(motion.world()[frame], sensors, target);
      footing.label(frame, sensors[Sensor.ROOT], target);
      float[] input = SensorWindow.around(track, sample, lookAhead(dice), stated);
      out.accept(new Trainer.Example(input, target));
    }
  }

  /** As in the archive, live at 60 Hz, or live at a higher rate. */
  private static double lookAhead(SplitMix64 dice) {
    if (dice.chance(0.55)) {
      return SensorWindow.REACH_SECONDS;
    }
    return (dice.chance(0.75) ? 5 : dice.below(5)) * STEP;
  }

  @Override
  public double loss(float[] output, float[] target, float[] gradient) {
    Losses losses = new Losses(output, target, gradient);
    double loss = 0;
    for (int turn = 0; turn < BodyCoding.TURNS; turn++) {
      // A hand's twist is mostly not to be known, and would only be learned by heart.
      boolean hand = turn >= Sensor.COUNT && turn < Sensor.COUNT + Sensor.ARMS;
      loss += losses.distance(3 * turn, 3, hand ? 0.5 : 1, 0.02);
    }
    for (int limb = 0; limb < Sensor.LIMBS; limb++) {
      loss += losses.distance(BodyCoding.BENDS + limb, 1, 2, 0.05);
    }
    loss += losses.distance(BodyCoding.VELOCITY, 3, 2, 0.02);
    loss += losses.distance(BodyCoding.CLEARANCE, 1, 2, 0.01);
    for (int at = BodyCoding.DOWN; at < BodyCoding.SIZE; at++) {
      loss += losses.surprise(at, 0.3);
    }
    return loss;
  }
}
