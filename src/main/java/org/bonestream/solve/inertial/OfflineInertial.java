package org.bonestream.solve.inertial;

import java.util.List;
import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.filter.Lookahead;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.OfflineSolver;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.floor.OfflineFloor;
import org.bonestream.solve.net.Axpy;
import org.bonestream.solve.net.Mlp;

/** Solves a take of sensor frames in one pass, looking a few seconds ahead. */
record OfflineInertial(Mlp model, SensorSettings sensors, SolveSettings solve)
    implements OfflineSolver<Frame> {
  /** How far the smoothing of the network's outputs reaches either way. */
  private static final double REACH_SECONDS = 0.07;

  @Override
  public Skeleton solve(Iterable<Frame> take, Consumer<Pose> out, Findings findings) {
    double reach = REACH_SECONDS * solve.strength();
    RootMotion walker = new RootMotion();
    OfflineFloor floor = new OfflineFloor(Skeleton.STANDARD, out);
    long[] lost = new long[Sensor.COUNT];
    long[] frames = {0};
    Lookahead<InertialEstimate> smoothing =
        new Lookahead<>(
            reach,
            estimate -> Math.round(estimate.sample().seconds() * 1e6),
            (window, from, to) -> {
              for (int i = from; i < to; i++) {
                frames[0]++;
                for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
                  lost[sensor] += window.get(i).sample().lacks(sensor) ? 1 : 0;
                }
                floor.accept(walker.follow(smooth(window, i, reach)));
              }
            });
    InertialEstimator estimator =
        new InertialEstimator(model, sensors, Integer.MAX_VALUE, SensorWindow.REACH_SECONDS);
    take.forEach(frame -> estimator.accept(frame, smoothing));
    estimator.flush(smoothing);
    smoothing.end();
    floor.end();
    reportDropouts(lost, frames[0], findings);
    return Skeleton.STANDARD;
  }

  private static InertialEstimate smooth(List<InertialEstimate> window, int index, double reach) {
    double now = window.get(index).sample().seconds();
    int first = index;
    while (first > 0 && now - window.get(first - 1).sample().seconds() < reach) {
      first--;
    }
    float[] sum = new float[BodyCoding.SIZE];
    float total = 0;
    for (InertialEstimate near : window.subList(first, window.size())) {
      double away = (near.sample().seconds() - now) / reach;
      if (away >= 1) {
        break;
      }
      float weight = (float) ((1 - away * away) * (1 - away * away));
      Axpy.one(sum, weight, near.code());
      total += weight;
    }
    for (int i = 0; i < sum.length; i++) {
      sum[i] /= total;
    }
    return window.get(index).with(sum);
  }

  private static void reportDropouts(long[] lost, long frames, Findings findings) {
    long total = 0;
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      total += lost[sensor];
      if (lost[sensor] * 20 > frames) {
        findings.warn(
            "the "
                + Sensor.label(sensor)
                + " sensor gave no reading in "
                + 100 * lost[sensor] / frames
                + "% of the frames, so its bones are guessed there");
      }
    }
    findings.figure("sensor_dropout_percent", 100.0 * total / (frames * Sensor.COUNT));
  }
}
