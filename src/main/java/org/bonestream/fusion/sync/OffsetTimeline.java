package org.bonestream.fusion.sync;

import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.FusionSettings;
import org.bonestream.fusion.camera.FrameReservoir;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.bonestream.fusion.camera.Quantiles;

/**
 * The cameras' clock offsets over a whole take. They are measured window by window and interpolated
 * linearly in between, so they follow a drifting clock.
 */
public final class OffsetTimeline {
  private static final long MIN_WINDOW_US = 20_000_000;

  /**
   * How long a tick waits beyond the offsets, which is enough for the slowest camera's next frame.
   */
  private static final long LOOK_AHEAD_US = 500_000;

  /** A corrected clock may put the first or last frame this far outside the take's timestamps. */
  public static final long EDGE_TOLERANCE_US = 15_000;

  /**
   * For each camera, its offset in microseconds, keyed by the middle of the window that gave it.
   */
  private final Map<String, NavigableMap<Long, Long>> offsets = new TreeMap<>();

  private long firstUs = Long.MAX_VALUE;
  private long lastUs = Long.MIN_VALUE;
  private long maxOffsetUs;

  /** Measures the offsets in one pass over the take, which must be sorted by timestamp. */
  public OffsetTimeline(Iterable<Observation> take, FusionSettings settings) {
    ClockOffsets clocks = new ClockOffsets(settings);
    long windowUs = Math.max(MIN_WINDOW_US, 4000L * settings.maxOffsetMs());
    long fromUs = 0;
    for (Observation observation : take) {
      long timeUs = observation.timestampUs();
      if (lastUs == Long.MIN_VALUE) {
        fromUs = timeUs;
      } else if (timeUs - fromUs > windowUs) {
        measure(clocks, fromUs);
        fromUs = timeUs;
      }
      firstUs = Math.min(firstUs, timeUs);
      lastUs = Math.max(lastUs, timeUs);
      clocks.add(observation);
    }
    if (lastUs > fromUs) {
      // The last window may be short, so it overlaps the end of the one before.
      measure(clocks, Math.max(firstUs, Math.min(fromUs, lastUs - windowUs / 2)));
    }
  }

  private void measure(ClockOffsets clocks, long fromUs) {
    clocks
        .measure(fromUs, lastUs)
        .forEach(
            (camera, offset) -> {
              long offsetUs = offset.lagUs();
              offsets
                  .computeIfAbsent(camera, name -> new TreeMap<>())
                  .put(fromUs + (lastUs - fromUs) / 2, offsetUs);
              maxOffsetUs = Math.max(maxOffsetUs, Math.abs(offsetUs));
            });
  }

  /** The camera's median offset in milliseconds; NaN if it could never be measured. */
  public double offsetMs(String camera) {
    Quantiles all = new Quantiles();
    offsets.getOrDefault(camera, new TreeMap<>()).values().forEach(us -> all.add(us / 1e3));
    return all.median();
  }

  /** The largest magnitude of any offset that was measured. */
  public long maxOffsetUs() {
    return maxOffsetUs;
  }

  /** An observation's time on the common clock. */
  public long commonTimeUs(Observation observation) {
    return observation.timestampUs() - offsetUs(observation.camera(), observation.timestampUs());
  }

  private long offsetUs(String camera, long timestampUs) {
    NavigableMap<Long, Long> known = offsets.get(camera);
    if (known == null) {
      return 0;
    }
    Map.Entry<Long, Long> before = known.floorEntry(timestampUs);
    Map.Entry<Long, Long> after = known.higherEntry(timestampUs);
    if (before == null || after == null) {
      return (before == null ? known.firstEntry() : before).getValue();
    }
    double fraction = (double) (timestampUs - before.getKey()) / (after.getKey() - before.getKey());
    long start = before.getValue();
    return start + Math.round(fraction * (after.getValue() - start));
  }

  /** Reads the take again, and emits the multi-view frames that lie within its timestamps. */
  public void synchronize(Iterable<Observation> take, Consumer<MultiViewFrame> out) {
    FrameSynchronizer synchronizer = new FrameSynchronizer(2 * maxOffsetUs + LOOK_AHEAD_US, false);
    Consumer<MultiViewFrame> inside =
        frame -> {
          if (frame.timeUs() >= firstUs - EDGE_TOLERANCE_US
              && frame.timeUs() <= lastUs + EDGE_TOLERANCE_US) {
            out.accept(frame);
          }
        };
    for (Observation observation : take) {
      synchronizer.add(observation);
      synchronizer.setOffset(
          observation.camera(), offsetUs(observation.camera(), observation.timestampUs()));
      synchronizer.drain(false, inside);
    }
    synchronizer.drain(true, inside);
  }

  /** At most {@code capacity} evenly spaced frames in which several cameras see a person. */
  public List<MultiViewFrame> sample(Iterable<Observation> take, int capacity) {
    FrameReservoir reservoir = new FrameReservoir(capacity);
    synchronize(take, reservoir::offer);
    return reservoir.frames();
  }
}
