package org.bonestream.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.bonestream.solve.net.Axpy;
import org.bonestream.solve.net.Layer;
import org.bonestream.solve.net.Mlp;
import org.bonestream.train.motion.SplitMix64;

/**
 * Fits an {@link Mlp} on one thread by AdamW (Loshchilov and Hutter, 2019). The same dataset and
 * schedule give the same bits.
 */
final class Trainer {
  private static final int BATCH_SIZE = 256;

  /**
   * Examples are made in runs from one clip, so they are shuffled in a buffer of about this size.
   */
  private static final int SHUFFLE_BUFFER_SIZE = 128 * BATCH_SIZE;

  private static final float BETA1 = 0.9f;
  private static final float BETA2 = 0.99f;
  private static final double WARM_UP_FRACTION = 0.03;

  /**
   * One training example. Inputs should be of about unit size. Only the dataset's loss reads the
   * target.
   */
  record Example(float[] input, float[] target) {}

  /** A source of examples, and the loss to minimize on them. */
  interface Dataset {
    /** Makes some fresh examples. */
    void draw(SplitMix64 random, Consumer<Example> out);

    /** Returns one example's loss, and fills in its derivative by each output. */
    double loss(float[] output, float[] target, float[] gradient);
  }

  /**
   * The network's shape and the training's hyperparameters.
   *
   * @param widths of the input, each hidden layer and the output
   * @param learningRate the peak rate. It is reached after a linear warm-up, and then falls
   *     linearly to zero.
   * @param weightDecay the fraction of each weight that is lost in a step, per unit of learning
   *     rate
   */
  record Schedule(
      List<Integer> widths, int examples, double learningRate, double weightDecay, long seed) {}

  private final Dataset dataset;
  private final Schedule schedule;
  private final SplitMix64 random;
  private final List<TrainableLayer> layers = new ArrayList<>();
  private final Axpy axpy;

  private Trainer(Dataset dataset, Schedule schedule) {
    this.dataset = dataset;
    this.schedule = schedule;
    random = new SplitMix64(schedule.seed);
    List<Integer> widths = schedule.widths;
    for (int i = 1; i < widths.size(); i++) {
      double gain = i + 1 < widths.size() ? 1 : 0.1;
      layers.add(new TrainableLayer(widths.get(i - 1), widths.get(i), gain));
    }
    axpy = new Axpy(widths.stream().reduce(BATCH_SIZE, Math::max));
  }

  static Mlp train(Dataset dataset, Schedule schedule, Consumer<String> progress) {
    return new Trainer(dataset, schedule).run(progress);
  }

  private Mlp run(Consumer<String> progress) {
    int steps = Math.max(1, schedule.examples / BATCH_SIZE);
    int reportEvery = Math.max(1, steps / 10);
    List<Example> buffer = new ArrayList<>();
    Example[] batch = new Example[BATCH_SIZE];
    double loss = 0;
    for (int step = 1; step <= steps; step++) {
      while (buffer.size() < Math.min(SHUFFLE_BUFFER_SIZE, steps * BATCH_SIZE)) {
        dataset.draw(random, buffer::add);
      }
      for (int i = 0; i < BATCH_SIZE; i++) {
        int pick = random.nextInt(buffer.size());
        batch[i] = buffer.set(pick, buffer.get(buffer.size() - 1));
        buffer.remove(buffer.size() - 1);
      }
      double progressFraction = (double) step / (steps + 1);
      loss +=
          trainBatch(
              batch,
              step,
              schedule.learningRate
                  * Math.min(progressFraction / WARM_UP_FRACTION, 1 - progressFraction));
      if (step % reportEvery == 0) {
        progress.accept(
            String.format(
                Locale.ROOT, "%3.0f%%  loss %.4f", 100 * progressFraction, loss / reportEvery));
        loss = 0;
      }
    }
    return new Mlp(layers.stream().map(layer -> new Layer(layer.weights, layer.bias)).toList());
  }

  private double trainBatch(Example[] batch, int step, double learningRate) {
    float[][] inputs = Arrays.stream(batch).map(Example::input).toArray(float[][]::new);
    TrainableLayer last = layers.get(layers.size() - 1);
    float[][] values = inputs;
    for (int i = 0; i < layers.size(); i++) {
      values = layers.get(i).forward(values, i + 1 < layers.size());
    }
    double loss = 0;
    for (int i = 0; i < BATCH_SIZE; i++) {
      Arrays.fill(last.deltas[i], 0);
      loss += dataset.loss(values[i], batch[i].target, last.deltas[i]);
    }
    for (int i = layers.size() - 1; i >= 0; i--) {
      if (i > 0) {
        layers.get(i).backward(layers.get(i - 1));
      }
      layers.get(i).update(i > 0 ? layers.get(i - 1).activations : inputs, step, learningRate);
    }
    return loss / BATCH_SIZE;
  }

  /**
   * One layer, with its activations and back-propagated deltas for a batch, and Adam's moment
   * estimates.
   */
  private final class TrainableLayer {
    final float[][] weights;
    final float[] bias;
    final float[][] activations;
    final float[][] deltas;
    private final float[][] transposedWeights;
    private final float[][] transposedInputs;
    private final float[][] firstMoments;
    private final float[][] secondMoments;
    private final float[] gradient;

    TrainableLayer(int inputs, int outputs, double gain) {
      weights = new float[inputs][outputs];
      bias = new float[outputs];
      activations = new float[BATCH_SIZE][outputs];
      deltas = new float[BATCH_SIZE][outputs];
      transposedWeights = new float[outputs][inputs];
      // The bias is one more row, whose input is always 1.
      transposedInputs = new float[inputs + 1][BATCH_SIZE];
      Arrays.fill(transposedInputs[inputs], 1);
      firstMoments = new float[inputs + 1][outputs];
      secondMoments = new float[inputs + 1][outputs];
      gradient = new float[outputs];
      for (float[] row : weights) {
        for (int i = 0; i < outputs; i++) {
          row[i] = (float) random.normal(gain / Math.sqrt(inputs));
        }
      }
    }

    float[][] forward(float[][] inputs, boolean withRelu) {
      for (int i = 0; i < BATCH_SIZE; i++) {
        System.arraycopy(bias, 0, activations[i], 0, bias.length);
        axpy.add(inputs[i], weights, activations[i]);
        if (withRelu) {
          Mlp.relu(activations[i]);
        }
      }
      return activations;
    }

    void backward(TrainableLayer previous) {
      transpose(weights, transposedWeights);
      for (int i = 0; i < BATCH_SIZE; i++) {
        float[] delta = previous.deltas[i];
        float[] activation = previous.activations[i];
        Arrays.fill(delta, 0);
        axpy.add(deltas[i], transposedWeights, delta);
        for (int unit = 0; unit < delta.length; unit++) {
          // The slope of the ReLU, in a form that is vectorised.
          delta[unit] *= Math.min(activation[unit] * 1e30f, 1f);
        }
      }
    }

    void update(float[][] inputs, int step, double learningRate) {
      transpose(inputs, transposedInputs);
      double biasCorrection =
          Math.sqrt(1 - StrictMath.pow(BETA2, step)) / (1 - StrictMath.pow(BETA1, step));
      for (int row = 0; row < transposedInputs.length; row++) {
        // The tiny floor keeps a dead unit's running means out of the slow subnormal range.
        Arrays.fill(gradient, 1e-12f);
        axpy.add(transposedInputs[row], deltas, gradient);
        boolean isBias = row == weights.length;
        float decayFactor = isBias ? 1 : (float) (1 - learningRate * schedule.weightDecay);
        updateMoments(firstMoments[row], secondMoments[row], gradient);
        applyStep(
            isBias ? bias : weights[row],
            firstMoments[row],
            secondMoments[row],
            decayFactor,
            (float) (learningRate * biasCorrection));
      }
    }
  }

  private static void updateMoments(float[] mean, float[] square, float[] gradient) {
    for (int i = 0; i < mean.length; i++) {
      mean[i] = BETA1 * mean[i] + (1 - BETA1) * gradient[i];
    }
    for (int i = 0; i < square.length; i++) {
      square[i] = BETA2 * square[i] + (1 - BETA2) * gradient[i] * gradient[i];
    }
  }

  private static void applyStep(
      float[] row, float[] mean, float[] square, float decayFactor, float learningRate) {
    for (int i = 0; i < row.length; i++) {
      row[i] =
          decayFactor * row[i] - learningRate * mean[i] / ((float) Math.sqrt(square[i]) + 1e-6f);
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
