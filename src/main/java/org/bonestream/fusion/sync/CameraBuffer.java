package org.bonestream.fusion.sync;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.jspecify.annotations.Nullable;

/** One camera's frames that may still be needed. Times are on the common clock. */
final class CameraBuffer implements Stateful {

  /** A frame this soon after the last is a repeat of it. */
  private static final long SHORTEST_STEP_US = 1000;

  private static final long USUAL_STEP_US = 33_333;

  /** No movement is made up between frames further apart than this. */
  private static final long LONGEST_BRIDGE_US = 250_000;

  private static final int STEPS = 15;

  String camera;

  /** How far the camera's timestamps are ahead of the common clock. */
  long offsetUs;

  boolean ended;

  private final List<Observation> frames = new ArrayList<>();
  private final double[] steps = new double[STEPS];
  private long stepCount;
  private long stepUs = USUAL_STEP_US;

  CameraBuffer(String camera) {
    this.camera = camera;
  }

  void add(Observation frame) {
    if (!frames.isEmpty()) {
      long step = frame.timestampUs() - frames.get(frames.size() - 1).timestampUs();
      if (step < SHORTEST_STEP_US) {
        return;
      }
      steps[(int) (stepCount++ % STEPS)] = (double) step;
      double[] sorted = Arrays.copyOf(steps, (int) Math.min(stepCount, STEPS));
      Arrays.sort(sorted);
      stepUs = (long) sorted[(sorted.length - 1) / 2];
    }
    frames.add(frame);
    ended = false;
  }

  List<Observation> frames() {
    return List.copyOf(frames);
  }

  /** The usual time between frames. */
  long stepUs() {
    return stepUs;
  }

  boolean knowsStep() {
    return stepCount > 0;
  }

  long latestUs() {
    return frames.isEmpty() ? FrameSynchronizer.NEVER : time(frames.size() - 1);
  }

  /** The time of the first frame after this one, or {@link Long#MAX_VALUE}. */
  long nextUs(long timeUs) {
    int index = firstAfter(timeUs);
    return index < frames.size() ? time(index) : Long.MAX_VALUE;
  }

  /** Whether there are frames close by on both sides. */
  boolean spans(long timeUs) {
    int after = firstAfter(timeUs);
    return after > 0
        && after < frames.size()
        && time(after) - time(after - 1) <= Math.min(LONGEST_BRIDGE_US, stepUs * 5 / 2);
  }

  /**
   * What the camera saw at a time: a frame within {@code snapUs}, a blend of the two around it, or
   * failing those a frame within {@code reachUs}.
   */
  @Nullable Observation at(long timeUs, long snapUs, long reachUs) {
    int after = firstAfter(timeUs);
    long back = after > 0 ? timeUs - time(after - 1) : Long.MAX_VALUE;
    long ahead = after < frames.size() ? time(after) - timeUs : Long.MAX_VALUE;
    long nearest = Math.min(back, ahead);
    if (nearest > snapUs && spans(timeUs)) {
      return FrameInterpolation.of(
          frames.get(after - 1), frames.get(after), (float) back / (back + ahead));
    }
    return nearest > reachUs ? null : frames.get(back <= ahead ? after - 1 : after);
  }

  /** Keeps the last frame up to this time, and all later ones. */
  void forget(long timeUs) {
    frames.subList(0, Math.max(0, firstAfter(timeUs) - 1)).clear();
  }

  private int firstAfter(long timeUs) {
    int index = 0;
    while (index < frames.size() && time(index) <= timeUs) {
      index++;
    }
    return index;
  }

  private long time(int index) {
    return frames.get(index).timestampUs() - offsetUs;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    camera = io.text(camera);
    offsetUs = io.longInteger(offsetUs);
    ended = io.flag(ended);
    io.values(frames, Observation.CODEC);
    io.numbers(steps);
    stepCount = io.longInteger(stepCount);
    stepUs = io.longInteger(stepUs);
  }
}
