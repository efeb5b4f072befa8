package org.bonestream.fusion.sync;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.fusion.FusionSettings;

/**
 * Measures from the performer's motion how far each camera's timestamps are ahead of a common
 * clock. That clock is the one of the camera with the median offset, so that one late camera does
 * not shift the take. Lags between pairs of cameras come from {@link PairwiseLag}, and are chained
 * greedily, which is our own heuristic.
 */
public final class ClockOffsets implements Stateful {
  /**
   * Each camera is compared with at most this many others, to keep the cost linear. It also limits
   * how many groups of cameras are tried.
   */
  private static final int MAX_PARTNERS = 3;

  private static final PairwiseLag NO_LAG = new PairwiseLag(0, 0);

  private record Candidate(String camera, KeypointSeries series) {}

  private final long maxOffsetUs;
  private final List<KeypointHistory> histories = new ArrayList<>();
  private final Map<String, Long> offsets = new TreeMap<>();

  /** The camera whose clock became the common one at the first measurement. */
  private String reference = "";

  public ClockOffsets(FusionSettings settings) {
    maxOffsetUs = 1000L * settings.maxOffsetMs();
  }

  public void add(Observation frame) {
    if (maxOffsetUs == 0) {
      return;
    }
    for (KeypointHistory history : histories) {
      if (history.camera.equals(frame.camera())) {
        history.add(frame);
        return;
      }
    }
    if (histories.size() < FrameSynchronizer.MAX_CAMERAS) {
      histories.add(new KeypointHistory(frame.camera()));
      histories.sort(Comparator.comparing(history -> history.camera));
      add(frame);
    }
  }

  /** The latest estimate, or 0. */
  long offsetUs(String camera) {
    return offsets.getOrDefault(camera, 0L);
  }

  /**
   * Measures the offsets over a window of timestamps, and discards the frames before it. An offset
   * within its own uncertainty counts as 0, so that synchronised cameras stay exactly so.
   *
   * @return the offsets of those cameras whose motion allowed a measurement
   */
  public Map<String, PairwiseLag> measure(long fromUs, long toUs) {
    int steps = (int) ((toUs - fromUs) / KeypointSeries.STEP_US) + 1;
    List<Candidate> remaining = new ArrayList<>();
    for (KeypointHistory history : histories) {
      history.discardBefore(fromUs);
      KeypointSeries series = history.resample(fromUs, steps);
      if (!series.isEmpty()) {
        remaining.add(new Candidate(history.camera, series));
      }
    }
    Map<String, PairwiseLag> best = Map.of();
    for (int tries = 0;
        tries < MAX_PARTNERS && remaining.size() > Math.max(1, best.size());
        tries++) {
      Map<String, PairwiseLag> group = takeConnectedGroup(remaining);
      best = group.size() > best.size() ? group : best;
    }
    if (best.size() < 2) {
      return Map.of();
    }
    Map<String, PairwiseLag> measured = onCommonClock(best);
    measured.forEach((camera, offset) -> offsets.put(camera, offset.lagUs()));
    return measured;
  }

  /**
   * Removes the first camera from {@code remaining}, with all whose lag behind it can be measured
   * directly or through a partner, and returns those lags.
   */
  private Map<String, PairwiseLag> takeConnectedGroup(List<Candidate> remaining) {
    List<Candidate> joined = new ArrayList<>(List.of(remaining.remove(0)));
    Map<String, PairwiseLag> lags = new TreeMap<>(Map.of(joined.get(0).camera(), NO_LAG));
    for (int i = 0; i < Math.min(MAX_PARTNERS, joined.size()); i++) {
      Candidate partner = joined.get(i);
      PairwiseLag base = lags.getOrDefault(partner.camera(), NO_LAG);
      for (Candidate other : List.copyOf(remaining)) {
        long expectedUs = offsetUs(other.camera()) - offsetUs(partner.camera());
        PairwiseLag lag =
            PairwiseLag.between(partner.series(), other.series(), expectedUs, maxOffsetUs);
        if (lag != null) {
          lags.put(
              other.camera(),
              new PairwiseLag(
                  base.lagUs() + lag.lagUs(), base.uncertaintyUs() + lag.uncertaintyUs()));
          joined.add(other);
          remaining.remove(other);
        }
      }
    }
    return lags;
  }

  /** Turns lags behind the first camera of a group into offsets from the common clock. */
  private Map<String, PairwiseLag> onCommonClock(Map<String, PairwiseLag> lags) {
    String anchor =
        !offsets.isEmpty() && lags.containsKey(reference) ? reference : medianCamera(lags);
    reference = offsets.isEmpty() ? anchor : reference;
    PairwiseLag base = lags.getOrDefault(anchor, NO_LAG);
    Map<String, PairwiseLag> measured = new TreeMap<>();
    lags.forEach(
        (camera, lag) -> {
          long offsetUs = offsetUs(anchor) + lag.lagUs() - base.lagUs();
          long uncertaintyUs = Math.max(lag.uncertaintyUs(), base.uncertaintyUs());
          measured.put(
              camera,
              new PairwiseLag(Math.abs(offsetUs) <= uncertaintyUs ? 0 : offsetUs, uncertaintyUs));
        });
    return measured;
  }

  /** The camera whose offset has changed by the median amount; of two, the first by name. */
  private String medianCamera(Map<String, PairwiseLag> lags) {
    List<String> known = lags.keySet().stream().filter(offsets::containsKey).toList();
    List<String> sorted = new ArrayList<>(known.isEmpty() ? lags.keySet() : known);
    if (sorted.size() > 2) {
      sorted.sort(
          Comparator.comparing(name -> lags.getOrDefault(name, NO_LAG).lagUs() - offsetUs(name)));
    }
    return sorted.get((sorted.size() - 1) / 2);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.list(histories, () -> new KeypointHistory(""));
    reference = io.text(reference);
    for (KeypointHistory history : histories) {
      if (io.flag(offsets.containsKey(history.camera))) {
        offsets.put(history.camera, io.longInteger(offsetUs(history.camera)));
      }
    }
  }
}
