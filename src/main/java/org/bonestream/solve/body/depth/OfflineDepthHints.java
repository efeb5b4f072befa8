package org.bonestream.solve.body.depth;

import java.util.Iterator;
import java.util.function.BiConsumer;
import java.util.stream.StreamSupport;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.Spool;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.lift.Lifters;
import org.jspecify.annotations.Nullable;

/** A take's frames, each with a {@link DepthHint} from between the two nearest that were asked. */
public final class OfflineDepthHints implements AutoCloseable {
  /** The least time between opinions. */
  private static final double STEP_SECONDS = 0.15;

  private final Spool<Observation> frames = new Spool<>(Observation.CODEC);
  private final Spool<Observation> asked = new Spool<>(Observation.CODEC);
  private final Spool<DepthHint> hints = new Spool<>(DepthHint.CODEC);
  private long askedUs;

  public void add(Observation seen) {
    frames.add(seen);
    if (DepthHint.helps(seen)
        && (asked.size() == 0 || (seen.timestampUs() - askedUs) / 1e6 >= STEP_SECONDS)) {
      asked.add(seen);
      askedUs = seen.timestampUs();
    }
  }

  /** Call once, after the last frame. */
  public void ask(SolveSettings settings) {
    Iterator<Observation> originals = asked.iterator();
    Lifters.lift(
        () -> StreamSupport.stream(asked.spliterator(), false).map(DepthHint::flattened).iterator(),
        settings,
        lifted -> hints.add(DepthHint.between(originals.next(), lifted)),
        new Findings());
  }

  /** Each call overwrites the hint of the one before. */
  public void forEach(BiConsumer<Observation, float[]> action) {
    Iterator<DepthHint> coming = hints.iterator();
    @Nullable DepthHint before = null;
    @Nullable DepthHint after = null;
    float[] nearer = DepthHint.NONE.clone();
    for (Observation seen : frames) {
      while (coming.hasNext() && (after == null || after.timestampUs() < seen.timestampUs())) {
        before = after;
        after = coming.next();
      }
      if (after != null) {
        System.arraycopy(after.nearer(), 0, nearer, 0, nearer.length);
        if (before != null && after.timestampUs() > seen.timestampUs()) {
          double spanUs = (double) (after.timestampUs() - before.timestampUs());
          before.pull(nearer, (after.timestampUs() - seen.timestampUs()) / spanUs);
        }
      }
      action.accept(seen, nearer);
    }
  }

  @Override
  public void close() {
    try (frames;
        asked) {
      hints.close();
    }
  }
}
