package org.bonestream.filter;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.joml.Vector3d;

/**
 * Smooths vectors both ways, in bounded memory, by a Rauch-Tung-Striebel smoother that is run a few
 * times: each run shows the next where the motion is fast and which samples are spikes. Give it
 * each item in rising time, then call {@link #end}.
 */
public final class RtsSmoother<T extends Measurements> implements Consumer<T> {
  private static final double MARGIN_SECONDS = 2;
  private static final int RUNS = 3;

  /** The first run allows for this share of the top speed everywhere. */
  private static final double FIRST_SPEED = 0.1;

  /** A sample that is off by this share of a plausible miss loses half its weight. */
  private static final double SPIKE = 0.25;

  private final List<MotionModel> agilities;
  private final Consumer<T> out;
  private final Lookahead<T> lookahead =
      new Lookahead<>(MARGIN_SECONDS, Measurements::timestampUs, this::finish);
  private final Vector3d miss = new Vector3d();
  private final Vector3d change = new Vector3d();

  // For each item of the window, of the vector that is being smoothed.
  private KalmanFilter[] predicted = {};
  private KalmanFilter[] estimated = {};
  private double[] steps = {};
  private double[] values = {};
  private double[] given = {};
  private double[] weights = {};
  private double[] densities = {};

  public RtsSmoother(List<MotionModel> agilities, Consumer<T> out) {
    this.agilities = agilities;
    this.out = out;
  }

  @Override
  public void accept(T item) {
    lookahead.accept(item);
  }

  /** Gives the items that still wait. Any that follow are not smoothed with these. */
  public void end() {
    lookahead.end();
  }

  private void finish(List<T> window, int from, int to) {
    int count = window.size();
    makeRoom(count);
    for (int i = 1; i < count; i++) {
      steps[i] = Math.max(1, window.get(i).timestampUs() - window.get(i - 1).timestampUs()) / 1e6;
    }
    for (int vector = 0; vector < agilities.size(); vector++) {
      for (int i = 0; i < count; i++) {
        System.arraycopy(window.get(i).measured(), 3 * vector, values, 3 * i, 3);
        given[i] = window.get(i).weights()[vector];
      }
      smooth(count, agilities.get(vector));
      for (int i = from; i < to; i++) {
        estimated[i].store(window.get(i).smoothed(), 3 * vector);
      }
    }
    window.subList(from, to).forEach(out);
  }

  private void makeRoom(int count) {
    if (count > steps.length) {
      predicted = new KalmanFilter[count];
      estimated = new KalmanFilter[count];
      Arrays.setAll(predicted, i -> new KalmanFilter());
      Arrays.setAll(estimated, i -> new KalmanFilter());
      steps = new double[count];
      values = new double[3 * count];
      given = new double[count];
      weights = new double[count];
      densities = new double[count];
    }
  }

  private void smooth(int count, MotionModel agility) {
    double speed = FIRST_SPEED * agility.topSpeed();
    Arrays.fill(densities, 0, count, agility.calm() + agility.bySpeed() * speed * speed);
    System.arraycopy(given, 0, weights, 0, count);
    for (int run = 0; run < RUNS; run++) {
      if (run > 0) {
        adapt(count, agility);
      }
      forwards(count, agility);
      backwards(count);
    }
  }

  private void adapt(int count, MotionModel agility) {
    for (int i = 0; i < count; i++) {
      double spike = SPIKE * agility.plausibleMiss(steps[i]);
      double off = estimated[i].miss(values, 3 * i, miss).lengthSquared() / (spike * spike);
      weights[i] = given[i] / (1 + off * off);
      if (i > 0) {
        Vector3d before = estimated[i - 1].velocity;
        double perStep = MotionModel.USUAL_STEP * MotionModel.USUAL_STEP / steps[i];
        densities[i] =
            agility.calm()
                + agility.bySpeed() * estimated[i].velocity.add(before, change).lengthSquared() / 4
                + agility.bySurprise()
                    * perStep
                    * perStep
                    * estimated[i].velocity.distanceSquared(before);
      }
    }
  }

  private void forwards(int count, MotionModel agility) {
    estimated[0].start(values, 0, weights[0], agility);
    for (int i = 1; i < count; i++) {
      KalmanFilter now = estimated[i];
      now.set(estimated[i - 1]);
      now.advance(steps[i], agility);
      now.spread(steps[i], densities[i]);
      predicted[i].set(now);
      now.correct(now.miss(values, 3 * i, miss), agility.variance(steps[i], weights[i]));
    }
  }

  private void backwards(int count) {
    for (int i = count - 2; i >= 0; i--) {
      KalmanFilter now = estimated[i];
      KalmanFilter guess = predicted[i + 1];
      double determinant =
          guess.placeVariance * guess.velocityVariance - guess.covariance * guess.covariance;
      if (!(determinant > 0)) {
        continue;
      }
      double inverse = 1 / determinant;
      estimated[i + 1].place.sub(guess.place, miss);
      estimated[i + 1].velocity.sub(guess.velocity, change);
      double placePlace = inverse * (now.placeVariance + guess.carried * now.covariance);
      double placeVelocity = inverse * guess.kept * now.covariance;
      double velocityPlace = inverse * (now.covariance + guess.carried * now.velocityVariance);
      double velocityVelocity = inverse * guess.kept * now.velocityVariance;
      pull(now.place, placePlace, placeVelocity, guess);
      pull(now.velocity, velocityPlace, velocityVelocity, guess);
    }
  }

  /** Applies one row of the smoother's gain to what the later samples changed. */
  private void pull(Vector3d part, double withPlace, double withVelocity, KalmanFilter guess) {
    part.fma(withPlace * guess.velocityVariance - withVelocity * guess.covariance, miss)
        .fma(withVelocity * guess.placeVariance - withPlace * guess.covariance, change);
  }
}
