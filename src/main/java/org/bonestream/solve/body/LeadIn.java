package org.bonestream.solve.body;

import java.util.Arrays;
import java.util.Iterator;
import org.bonestream.capture.Observation;
import org.bonestream.solve.body.segment.ViewSpaceLandmarks;
import org.jspecify.annotations.Nullable;

/** A take whose empty first frames show the first body instead, so that it starts with no jump. */
final class LeadIn implements Iterable<Observation> {
  private final Iterable<Observation> take;
  private final @Nullable Observation first;

  LeadIn(Iterable<Observation> take, ViewSpaceLandmarks sighting) {
    this.take = take;
    Observation found = null;
    for (Iterator<Observation> frames = take.iterator(); found == null && frames.hasNext(); ) {
      Observation seen = frames.next();
      found = sighting.load(seen) ? seen : null;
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
        Observation seen = frames.next();
        return first == null || seen.timestampUs() >= first.timestampUs()
            ? seen
            : new Observation(
                seen.timestampUs(),
                first.camera(),
                first.layout(),
                first.origin(),
                first.depth(),
                first.points(),
                first.pixels(),
                first.visibility(),
                first.width(),
                first.height());
      }
    };
  }

  /** Takes all confidence from the estimate of a frame that was really empty. */
  BodyEstimate mark(BodyEstimate estimate) {
    if (first != null && estimate.timestampUs() < first.timestampUs()) {
      Arrays.fill(estimate.confidence, 0);
    }
    return estimate;
  }
}
