package org.bonestream.solve.body.model;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;

/**
 * The memory of one layer of the {@link PoseModel}: exponential moving averages of its units, with
 * three time constants. They work in seconds, so one model serves every frame rate. Each is divided
 * by its total weight, so that it starts at the first frame.
 */
public final class RunningAverages implements Stateful {
  private static final double[] TIME_CONSTANTS_SECONDS = {0.035, 0.14, 0.55};
  public static final int COUNT = TIME_CONSTANTS_SECONDS.length;

  private final float[][] averages;
  private final double[] totalWeights = new double[COUNT];

  public RunningAverages(int units) {
    averages = new float[COUNT][units];
  }

  /** Forgets the frames so far. */
  public void reset() {
    Arrays.fill(totalWeights, 0);
  }

  /**
   * Takes the units of a frame that is this long from the last, and adds to {@code sum} how far
   * each average then is from them, times its gain.
   *
   * @param gains a row for each time constant, from {@code firstRow} on
   */
  public void add(float[] units, double seconds, float[][] gains, int firstRow, float[] sum) {
    for (int k = 0; k < COUNT; k++) {
      double weight = Ramps.lagFraction(seconds, TIME_CONSTANTS_SECONDS[k]);
      totalWeights[k] += weight * (1 - totalWeights[k]);
      float kept = (float) (1 - weight / totalWeights[k]);
      float[] average = averages[k];
      float[] gain = gains[firstRow + k];
      for (int i = 0; i < units.length; i++) {
        float lag = kept * (average[i] - units[i]);
        average[i] = units[i] + lag;
        sum[i] += gain[i] * lag;
      }
    }
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(totalWeights);
    for (float[] average : averages) {
      io.floats(average);
    }
  }
}
