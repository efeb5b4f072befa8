package org.bonestream.fusion;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.capture.Observation;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;

/**
 * Works out from the motion how far each camera's timestamps are ahead of a common clock. That
 * clock is the one of the camera in the middle, so that one late camera does not shift the take.
 */
final class Clocks implements Stateful {
  /** Each camera is compared with at most this many others, to keep the cost linear. */
  private static final int PARTNERS = 3;

  private static final Lag NO_LAG = new Lag(0, 0);

  private record Candidate(String camera, Movement movement) {}

  private final long largestUs;
  private final List<Trail> trails = new ArrayList<>();
  private final Map<String, Long> offsets = new TreeMap<>();
  private String reference = "";

  Clocks(FusionSettings settings) {
    largestUs = 1000L * settings.maxOffsetMs();
  }

  void add(Observation frame) {
    if (largestUs == 0) {
      return;
    }
    for (Trail trail : trails) {
      if (trail.camera.equals(frame.camera())) {
        trail.add(frame);
        return;
      }
    }
    if (trails.size() < Aligner.MAX_CAMERAS) {
      trails.add(new Trail(frame.camera()));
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
  Map<String, Lag> measure(long fromUs, long toUs) {
    int steps = (int) ((toUs - fromUs) / Movement.STEP_US) + 1;
    List<Candidate> left = new ArrayList<>();
    for (Trail trail : trails) {
      trail.forgetBefore(fromUs);
      Movement movement = trail.movement(fromUs, steps);
      if (!movement.isEmpty()) {
        left.add(new Candidate(trail.camera, movement));
      }
    }
    Map<String, Lag> best = Map.of();
    for (int tries = 0; tries < PARTNERS && left.size() > Math.max(1, best.size()); tries++) {
      Map<String, Lag> group = gather(left);
      best = group.size() > best.size() ? group : best;
    }
    if (best.size() < 2) {
      return Map.of();
    }
    Map<String, Lag> measured = onCommonClock(best);
    measured.forEach((camera, offset) -> offsets.put(camera, offset.us()));
    return measured;
  }

  /** Takes the first camera out of {@code left}, with all whose lag behind it can be told. */
  private Map<String, Lag> gather(List<Candidate> left) {
    List<Candidate> joined = new ArrayList<>(List.of(left.remove(0)));
    Map<String, Lag> lags = new TreeMap<>(Map.of(joined.get(0).camera(), NO_LAG));
    for (int i = 0; i < Math.min(PARTNERS, joined.size()); i++) {
      Candidate partner = joined.get(i);
      Lag base = lags.getOrDefault(partner.camera(), NO_LAG);
      for (Candidate other : List.copyOf(left)) {
        long expectedUs = offsetUs(other.camera()) - offsetUs(partner.camera());
        Lag lag = Lag.between(partner.movement(), other.movement(), expectedUs, largestUs);
        if (lag != null) {
          lags.put(other.camera(), new Lag(base.us() + lag.us(), base.doubtUs() + lag.doubtUs()));
          joined.add(other);
          left.remove(other);
        }
      }
    }
    return lags;
  }

  private Map<String, Lag> onCommonClock(Map<String, Lag> lags) {
    String anchor = !offsets.isEmpty() && lags.containsKey(reference) ? reference : middle(lags);
    reference = offsets.isEmpty() ? anchor : reference;
    Lag base = lags.getOrDefault(anchor, NO_LAG);
    Map<String, Lag> measured = new TreeMap<>();
    lags.forEach(
        (camera, lag) -> {
          long offsetUs = offsetUs(anchor) + lag.us() - base.us();
          long doubtUs = Math.max(lag.doubtUs(), base.doubtUs());
          measured.put(camera, new Lag(Math.abs(offsetUs) <= doubtUs ? 0 : offsetUs, doubtUs));
        });
    return measured;
  }

  /** The camera whose offset has changed by the median amount; of two, the first by name. */
  private String middle(Map<String, Lag> lags) {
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
    io.list(trails, () -> new Trail(""));
    reference = io.text(reference);
    for (Trail trail : trails) {
      if (io.flag(offsets.containsKey(trail.camera))) {
        offsets.put(trail.camera, io.longInteger(offsetUs(trail.camera)));
      }
    }
  }
}
