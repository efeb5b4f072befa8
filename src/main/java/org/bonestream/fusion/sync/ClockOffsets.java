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
 * Works out from the motion how far each camera's timestamps are ahead of a common clock. That
 * clock is the one of the camera in the middle, so that one late camera does not shift the take.
 */
public final class ClockOffsets implements Stateful {
  /** Each camera is compared with at most this many others, to keep the cost linear. */
  private static final int PARTNERS = 3;

  private static final PairwiseLag NO_LAG = new PairwiseLag(0, 0);

  private record Candidate(String camera, KeypointSeries movement) {}

  private final long largestUs;
  private final List<KeypointHistory> trails = new ArrayList<>();
  private final Map<String, Long> offsets = new TreeMap<>();
  private String reference = "";

  public ClockOffsets(FusionSettings settings) {
    largestUs = 1000L * settings.maxOffsetMs();
  }

  public void add(Observation frame) {
    if (largestUs == 0) {
      return;
    }
    for (KeypointHistory trail : trails) {
      if (trail.camera.equals(frame.camera())) {
        trail.add(frame);
        return;
      }
    }
    if (trails.size() < FrameSynchronizer.MAX_CAMERAS) {
      trails.add(new KeypointHistory(frame.camera()));
      trails.sort(Comparator.comparing(trail -> trail.camera));
      add(frame);
    }
  }

  /** The latest estimate, or 0. */
  long offsetUs(String camera) {
    return offsets.getOrDefault(camera, 0L);
  }

  /**
   * Forgets the frames before a span of timestamps, and measures over the span. An offset that is
   * within its own doubt counts as 0, so that cameras which are in step stay exactly so.
   *
   * @return the offsets of the cameras for which the motion told
   */
  public Map<String, PairwiseLag> measure(long fromUs, long toUs) {
    int steps = (int) ((toUs - fromUs) / KeypointSeries.STEP_US) + 1;
    List<Candidate> left = new ArrayList<>();
    for (KeypointHistory trail : trails) {
      trail.forgetBefore(fromUs);
      KeypointSeries movement = trail.movement(fromUs, steps);
      if (!movement.isEmpty()) {
        left.add(new Candidate(trail.camera, movement));
      }
    }
    Map<String, PairwiseLag> best = Map.of();
    for (int tries = 0; tries < PARTNERS && left.size() > Math.max(1, best.size()); tries++) {
      Map<String, PairwiseLag> group = gather(left);
      best = group.size() > best.size() ? group : best;
    }
    if (best.size() < 2) {
      return Map.of();
    }
    Map<String, PairwiseLag> measured = onCommonClock(best);
    measured.forEach((camera, offset) -> offsets.put(camera, offset.us()));
    return measured;
  }

  /** Takes the first camera out of {@code left}, with all whose lag behind it can be told. */
  private Map<String, PairwiseLag> gather(List<Candidate> left) {
    List<Candidate> joined = new ArrayList<>(List.of(left.remove(0)));
    Map<String, PairwiseLag> lags = new TreeMap<>(Map.of(joined.get(0).camera(), NO_LAG));
    for (int i = 0; i < Math.min(PARTNERS, joined.size()); i++) {
      Candidate partner = joined.get(i);
      PairwiseLag base = lags.getOrDefault(partner.camera(), NO_LAG);
      for (Candidate other : List.copyOf(left)) {
        long expectedUs = offsetUs(other.camera()) - offsetUs(partner.camera());
        PairwiseLag lag =
            PairwiseLag.between(partner.movement(), other.movement(), expectedUs, largestUs);
        if (lag != null) {
          lags.put(
              other.camera(),
              new PairwiseLag(base.us() + lag.us(), base.doubtUs() + lag.doubtUs()));
          joined.add(other);
          left.remove(other);
        }
      }
    }
    return lags;
  }

  private Map<String, PairwiseLag> onCommonClock(Map<String, PairwiseLag> lags) {
    String anchor = !offsets.isEmpty() && lags.containsKey(reference) ? reference : middle(lags);
    reference = offsets.isEmpty() ? anchor : reference;
    PairwiseLag base = lags.getOrDefault(anchor, NO_LAG);
    Map<String, PairwiseLag> measured = new TreeMap<>();
    lags.forEach(
        (camera, lag) -> {
          long offsetUs = offsetUs(anchor) + lag.us() - base.us();
          long doubtUs = Math.max(lag.doubtUs(), base.doubtUs());
          measured.put(
              camera, new PairwiseLag(Math.abs(offsetUs) <= doubtUs ? 0 : offsetUs, doubtUs));
        });
    return measured;
  }

  /** The camera whose offset has changed by the median amount; of two, the first by name. */
  private String middle(Map<String, PairwiseLag> lags) {
    List<String> known = lags.keySet().stream().filter(offsets::containsKey).toList();
    List<String> sorted = new ArrayList<>(known.isEmpty() ? lags.keySet() : known);
    if (sorted.size() > 2) {
      sorted.sort(
          Comparator.comparing(name -> lags.getOrDefault(name, NO_LAG).us() - offsetUs(name)));
    }
    return sorted.get((sorted.size() - 1) / 2);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.list(trails, () -> new KeypointHistory(""));
    reference = io.text(reference);
    for (KeypointHistory trail : trails) {
      if (io.flag(offsets.containsKey(trail.camera))) {
        offsets.put(trail.camera, io.longInteger(offsetUs(trail.camera)));
      }
    }
  }
}
