package org.bonestream.filter;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.joml.Vector3d;

/** Smooths vectors by adaptive Kalman filters, which look only backwards. */
public final class KalmanSmoother implements Stateful {
  /** Misses that point the same way for this many seconds are motion, not noise. */
  private static final double SURPRISE_SECONDS = 0.05;

  /** A spike that lasts longer than this many seconds is believed. */
  private static final double SPIKE_SECONDS = 0.05;

  private static final double SPIKE_WEIGHT = 1e-3;

  private final MotionModel[] agilities;
  private final KalmanFilter[] tracks;
  private final Vector3d[] surprises;
  private final Vector3d[] lastMisses;
  private final double[] doubtedSeconds;
  private final Vector3d miss = new Vector3d();
  private boolean started;
  private long timestampUs;

  public KalmanSmoother(List<MotionModel> agilities) {
    this.agilities = agilities.toArray(new MotionModel[0]);
    tracks = new KalmanFilter[agilities.size()];
    Arrays.setAll(tracks, i -> new KalmanFilter());
    surprises = Vectors.array(tracks.length);
    lastMisses = Vectors.array(tracks.length);
    doubtedSeconds = new double[tracks.length];
  }

  /** Takes samples later than the last. */
  public void smooth(Measurements next) {
    double seconds = (next.timestampUs() - timestampUs) / 1e6;
    double recent = Ramps.share(seconds, SURPRISE_SECONDS);
    for (int i = 0; i < tracks.length; i++) {
      if (!started) {
        tracks[i].start(next.measured(), 3 * i, next.weights()[i], agilities[i]);
        surprises[i].zero();
        lastMisses[i].zero();
        doubtedSeconds[i] = 0;
      } else if (seconds > 0) {
        follow(i, next, seconds, recent);
      }
      tracks[i].store(next.smoothed(), 3 * i);
    }
    started = true;
    timestampUs = next.timestampUs();
  }

  /** Forgets all, so that nothing is smoothed across a jump. */
  public void cut() {
    started = false;
  }

  private void follow(int i, Measurements next, double seconds, double recent) {
    KalmanFilter track = tracks[i];
    MotionModel agility = agilities[i];
    double weight = next.weights()[i];
    track.advance(seconds, agility);
    track.miss(next.measured(), 3 * i, miss);
    double plausible = agility.plausibleMiss(seconds);
    // A miss that grew step by step is the filter's own lag.
    boolean wild =
        Math.min(miss.lengthSquared(), miss.distanceSquared(lastMisses[i])) > plausible * plausible;
    if (wild && doubtedSeconds[i] < SPIKE_SECONDS) {
      weight *= SPIKE_WEIGHT;
    } else {
      lastMisses[i].set(miss);
    }
    doubtedSeconds[i] = wild ? doubtedSeconds[i] + seconds : 0;
    // A wild miss that is believed is a correction, which must not pass for speed.
    Vector3d surprise =
        surprises[i].mul(1 - recent).fma(wild ? 0 : recent * Math.min(weight, 1), miss);
    track.spread(
        seconds,
        agility.calm()
            + agility.bySpeed() * Math.min(weight, 1) * track.velocity.lengthSquared()
            + agility.bySurprise() * surprise.lengthSquared());
    track.correct(miss, agility.variance(seconds, weight));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    started = io.flag(started);
    timestampUs = io.longInteger(timestampUs);
    io.numbers(doubtedSeconds);
    Vectors.transfer(io, surprises);
    Vectors.transfer(io, lastMisses);
    for (KalmanFilter track : tracks) {
      Vectors.transfer(io, track.place, track.velocity);
      track.placeVariance = io.number(track.placeVariance);
      track.covariance = io.number(track.covariance);
      track.velocityVariance = io.number(track.velocityVariance);
    }
  }
}
