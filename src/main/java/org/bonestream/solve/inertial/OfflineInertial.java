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
  /** The half-width of the kernel that smooths the network's outputs. */
  private static final double KERNEL_RADIUS_SECONDS = 0.07;

  @Override
  public Skeleton solve(Iterable<Frame> take, Consumer<Pose> out, Findings findings) {
    double radius = KERNEL_RADIUS_SECONDS * solve.strength();
    RootMotion rootMotion = new RootMotion();
    OfflineFloor floor = new OfflineFloor(Skeleton.STANDARD, out);
    long[] lostFrames = new long[Sensor.COUNT];
    long[] frames = {0};
    Lookahead<InertialEstimate> smoothing =
        new Lookahead<>(
            radius,
            estimate -> Math.round(estimate.frame().seconds() * 1e6),
            (window, from, to) -> {
              for (int i = from; i < to; i++) {
                frames[0]++;
                for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
                  lostFrames[sensor] += window.get(i).frame().isMissing(sensor) ? 1 : 0;
                }
                floor.accept(rootMotion.update(smooth(window, i, radius)));
              }
            });
    InertialEstimator estimator =
        new InertialEstimator(model, sensors, Integer.MAX_VALUE, SensorWindow.REACH_SECONDS);
    take.forEach(frame -> estimator.accept(frame, smoothing));
    estimator.flush(smoothing);
    smoothing.end();
    floor.end();
    reportDropouts(lostFrames, frames[0], findings);
    return Skeleton.STANDARD;
  }

  /** Smooths one frame's outputs with a biweight (quartic) kernel of this half-width in seconds. */
  private static InertialEstimate smooth(List<InertialEstimate> window, int index, double radius) {
    double now = window.get(index).frame().seconds();
    int first = index;
    while (first > 0 && now - window.get(first - 1).frame().seconds() < radius) {
      first--;
    }
    float[] sum = new float[InertialOutputs.SIZE];
    float total = 0;
    for (InertialEstimate neighbor : window.subList(first, window.size())) {
      double offset = (neighbor.frame().seconds() - now) / radius;
      if (offset >= 1) {
        break;
      }
      float weight = (float) ((1 - offset * offset) * (1 - offset * offset));
      Axpy.addRow(sum, weight, neighbor.outputs());
      total += weight;
    }
    for (int i = 0; i < sum.length; i++) {
      sum[i] /= total;
    }
    return window.get(index).withOutputs(sum);
  }

  private static void reportDropouts(long[] lostFrames, long frames, Findings findings) {
    long total = 0;
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      total += lostFrames[sensor];
      if (lostFrames[sensor] * 20 > frames) {
        findings.warn(
            "the "
                + Sensor.label(sensor)
                + " sensor gave no reading in "
                + 100 * lostFrames[sensor] / frames
                + "% of the frames, so its bones are guessed there");
      }
    }
    findings.metric("sensor_dropout_percent", 100.0 * total / (frames * Sensor.COUNT));
  }
}
