package org.bonestream.solve.body;

import java.util.Arrays;
import java.util.Iterator;
import org.bonestream.capture.Observation;
import org.bonestream.solve.body.segment.ViewSpaceLandmarks;
import org.jspecify.annotations.Nullable;

/**
 * A take in which the empty frames at the start are replaced by the first body, so that the motion
 * starts without a jump.
 */
final class LeadIn implements Iterable<Observation> {
  private final Iterable<Observation> take;
  private final @Nullable Observation first;

  LeadIn(Iterable<Observation> take, ViewSpaceLandmarks landmarks) {
    this.take = take;
    Observation found = null;
    for (Iterator<Observation> frames = take.iterator(); found == null && frames.hasNext(); ) {
      Observation observation = frames.next();
      found = landmarks.load(observation) ? observation : null;
    }
    first = found;
  }

  @Override
  public Iterator<Observation> iterator() {
    Iterator<Observation> frames = take.iterator();
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return frames.hasNext();
      }

      @Override
      public Observation next() {
        Observation observation = frames.next();
        return first == null || observation.timestampUs() >= first.timestampUs()
            ? observation
            : first.retimed(observation.timestampUs());
      }
    };
  }

  /** Sets the confidence to 0 if the estimate is of a frame that was really empty. */
  BodyEstimate clearConfidence(BodyEstimate estimate) {
    if (first != null && estimate.timestampUs() < first.timestampUs()) {
      Arrays.fill(estimate.confidence, 0);
    }
    return estimate;
  }
}
