package org.bonestream.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.bonestream.solve.net.Axpy;
import org.bonestream.solve.net.Mlp;

/** Fits an {@link Mlp} by AdamW on one thread. The same lesson and plan give the same bits. */
final class Trainer {
  private static final int BATCH = 256;

  /** Examples are made in runs from one motion, and shuffled in a pool of at most this many. */
  private static final int POOL = 128 * BATCH;

  private static final float MOMENTUM = 0.9f;
  private static final float SQUARE_MOMENTUM = 0.99f;
  private static final double WARM_UP_SHARE = 0.03;

  /** Inputs should be of about unit size. Only the lesson's loss reads the target. */
  record Example(float[] input, float[] target) {}

  /** What is to be learned. */
  interface Dataset {
    /** Makes some fresh examples. */
    void draw(SplitMix64 dice, Consumer<Example> out);

    /** Returns one example's loss, and fills in its derivative by each output. */
    double loss(float[] output, float[] target, float[] gradient);
  }

  /**
   * How to learn it.
   *
   * @param widths of the input, each hidden layer and the output
   * @param rate Adam's highest step size, which then falls evenly to zero
   * @param decay the share of each weight that is lost in a step, per unit of step size
   */
  record Schedule(List<Integer> widths, int examples, double rate, double decay, long seed) {}

  private final Dataset lesson;
  private final Schedule plan;
  private final SplitMix64 dice;
  private final List<Stage> stages = new ArrayList<>();
  private final Axpy axpy;

  private Trainer(Dataset lesson, Schedule plan) {
    this.lesson = lesson;
    this.plan = plan;
    dice = new SplitMix64(plan.seed);
    List<Integer> widths = plan.widths;
    for (int i = 1; i < widths.size(); i++) {
      double gain = i + 1 < widths.size() ? 1 : 0.1;
      stages.add(new Stage(widths.get(i - 1), widths.get(i), gain));
    }
    axpy = new Axpy(widths.stream().reduce(BATCH, Math::max));
  }

  static Mlp train(Dataset lesson, Schedule plan, Consumer<String> progress) {
    return new Trainer(lesson, plan).run(progress);
  }

  private Mlp run(Consumer<String> progress) {
    int steps = Math.max(1, plan.examples / BATCH);
    int reportEvery = Math.max(1, steps / 10);
    List<Example> pool = new ArrayList<>();
    Example[] batch = new Example[BATCH];
    double loss = 0;
    for (int step = 1; step <= steps; step++) {
      while (pool.size() < Math.min(POOL, steps * BATCH)) {
        lesson.draw(dice, pool::add);
      }
      for (int i = 0; i < BATCH; i++) {
        int pick = dice.below(pool.size());
        batch[i] = pool.set(pick, pool.get(pool.size() - 1));
        pool.remove(pool.size() - 1);
      }
      double done = (double) step / (steps + 1);
      loss += learn(batch, step, plan.rate * Math.min(done / WARM_UP_SHARE, 1 - done));
      if (step % reportEvery == 0) {
        progress.accept(
            String.format(Locale.ROOT, "%3.0f%%  loss %.4f", 100 * done, loss / reportEvery));
        loss = 0;
      }
    }
    return new Mlp(stages.stream().map(stage -> new Mlp.Layer(stage.weights, stage.bias)).toList());
  }

  private double learn(Example[] batch, int step, double rate) {
    float[][] inputs = Arrays.stream(batch).map(Example::input).toArray(float[][]::new);
    Stage last = stages.get(stages.size() - 1);
    float[][] values = inputs;
    for (int i = 0; i < stages.size(); i++) {
      values = stages.get(i).forward(values, i + 1 < stages.size());
    }
    double loss = 0;
    for (int i = 0; i < BATCH; i++) {
      Arrays.fill(last.errors[i], 0);
      loss += lesson.loss(values[i], batch[i].target, last.errors[i]);
    }
    for (int i = stages.size() - 1; i >= 0; i--) {
      if (i > 0) {
        stages.get(i).backward(stages.get(i - 1));
      }
      stages.get(i).update(i > 0 ? stages.get(i - 1).values : inputs, step, rate);
    }
    return loss / BATCH;
  }

  /** One layer, with its values and errors for a batch and Adam's running means. */
  private final class Stage {
    final float[][] weights;
    final float[] bias;
    final float[][] values;
    final float[][] errors;
    private final float[][] transposed;
    private final float[][] byInput;
    private final float[][] means;
    private final float[][] squares;
    private final float[] gradient;

    Stage(int inputs, int outputs, double gain) {
      weights = new float[inputs][outputs];
      bias = new float[outputs];
      values = new float[BATCH][outputs];
      errors = new float[BATCH][outputs];
      transposed = new float[outputs][inputs];
      // The bias is one more row, whose input is always 1.
      byInput = new float[inputs + 1][BATCH];
      Arrays.fill(byInput[inputs], 1);
      means = new float[inputs + 1][outputs];
      squares = new float[inputs + 1][outputs];
      gradient = new float[outputs];
      for (float[] row : weights) {
        for (int i = 0; i < outputs; i++) {
          row[i] = (float) dice.normal(gain / Math.sqrt(inputs));
        }
      }
    }

    float[][] forward(float[][] inputs, boolean rectified) {
      for (int i = 0; i < BATCH; i++) {
        System.arraycopy(bias, 0, values[i], 0, bias.length);
        axpy.add(inputs[i], weights, values[i]);
        if (rectified) {
          Mlp.rectify(values[i]);
        }
      }
      return values;
    }

    void backward(Stage below) {
      transpose(weights, transposed);
      for (int i = 0; i < BATCH; i++) {
        float[] error = below.errors[i];
        float[] value = below.values[i];
        Arrays.fill(error, 0);
        axpy.add(errors[i], transposed, error);
        for (int unit = 0; unit < error.length; unit++) {
          // The slope of the ReLU, in a form that is vectorised.
          error[unit] *= Math.min(value[unit] * 1e30f, 1f);
        }
      }
    }

    void update(float[][] inputs, int step, double rate) {
      transpose(inputs, byInput);
      double unbias =
          Math.sqrt(1 - StrictMath.pow(SQUARE_MOMENTUM, step))
              / (1 - StrictMath.pow(MOMENTUM, step));
      for (int row = 0; row < byInput.length; row++) {
        // The tiny floor keeps a dead unit's running means out of the slow subnormal range.
        Arrays.fill(gradient, 1e-12f);
        axpy.add(byInput[row], errors, gradient);
        boolean isBias = row == weights.length;
        float keep = isBias ? 1 : (float) (1 - rate * plan.decay);
        average(means[row], squares[row], gradient);
        descend(
            isBias ? bias : weights[row], means[row], squares[row], keep, (float) (rate * unbias));
      }
    }
  }

  private static void average(float[] mean, float[] square, float[] gradient) {
    for (int i = 0; i < mean.length; i++) {
      mean[i] = MOMENTUM * mean[i] + (1 - MOMENTUM) * gradient[i];
    }
    for (int i = 0; i < square.length; i++) {
      square[i] = SQUARE_MOMENTUM * square[i] + (1 - SQUARE_MOMENTUM) * gradient[i] * gradient[i];
    }
  }

  private static void descend(float[] row, float[] mean, float[] square, float keep, float rate) {
    for (int i = 0; i < row.length; i++) {
      row[i] = keep * row[i] - rate * mean[i] / ((float) Math.sqrt(square[i]) + 1e-6f);
    }
  }

  private static void transpose(float[][] from, float[][] to) {
    for (int column = 0; column < from[0].length; column++) {
      float[] line = to[column];
      for (int row = 0; row < from.length; row++) {
        line[row] = from[row][column];
      }
    }
  }
}
