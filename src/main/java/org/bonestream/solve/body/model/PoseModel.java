package org.bonestream.solve.body.model;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.bonestream.solve.net.Axpy;
import org.bonestream.solve.net.Layer;
import org.bonestream.solve.net.Mlp;
import org.bonestream.solve.net.WeightsFile;

/**
 * The temporal network from {@link PoseFeatures} to {@link PoseOutputs}. It is a residual
 * perceptron whose hidden units each mix in their own {@link RunningAverages}, as in a diagonal
 * state-space model. The causal form averages the past, and stops after a few blocks to be quick.
 * The two-sided form averages the future too. Each has its own gains and output layer, and they
 * share all other weights. Threads may share one model.
 *
 * @param layers the input layer, {@link #LAYERS_PER_BLOCK} for each block, and the causal and the
 *     two-sided output layer
 */
public record PoseModel(List<Layer> layers) {
  /** A block's expansion, its causal gains, its two-sided gains, and its contraction. */
  public static final int LAYERS_PER_BLOCK = 4;

  public static final int CAUSAL_BLOCKS = 2;

  private static final class ShippedWeights {
    static final PoseModel MODEL =
        new PoseModel(WeightsFile.resource(PoseModel.class, "pose.weights"));
  }

  /** Adds the temporal mix to the hidden units of one block, for all frames. */
  private interface TemporalMix {
    void add(int block, float[][] units, float[][] sums);
  }

  public static PoseModel shipped() {
    return ShippedWeights.MODEL;
  }

  /** What the causal form remembers of one performer: an entry for each block. */
  public List<RunningAverages> newMemory() {
    return Stream.generate(this::newAverages).limit(CAUSAL_BLOCKS).toList();
  }

  /**
   * Runs the causal form on a batch of frames, each with its performer's memory and the time since
   * that one's last frame. One performer's frames must be in order. A result does not depend on
   * what else is in the batch.
   */
  public List<PoseOutputs> causal(
      float[][] features, List<List<RunningAverages>> memories, double[] seconds) {
    return run(
        features,
        false,
        (block, units, sums) -> {
          for (int i = 0; i < units.length; i++) {
            memories
                .get(i)
                .get(block)
                .add(units[i], seconds[i], layer(block, 1).weights(), 0, sums[i]);
          }
        });
  }

  /** Runs the two-sided form on consecutive frames, each with the time since the one before. */
  public List<PoseOutputs> twoSided(float[][] features, double[] seconds) {
    return run(
        features,
        true,
        (block, units, sums) -> {
          float[][] gains = layer(block, 2).weights();
          RunningAverages past = newAverages();
          RunningAverages future = newAverages();
          int last = units.length - 1;
          for (int i = 0; i <= last; i++) {
            past.add(units[i], seconds[i], gains, 0, sums[i]);
          }
          for (int i = last; i >= 0; i--) {
            future.add(
                units[i], seconds[Math.min(i + 1, last)], gains, RunningAverages.COUNT, sums[i]);
          }
        });
  }

  /** It goes layer by layer, so that a batch reads each layer's weights from the cache. */
  private List<PoseOutputs> run(float[][] features, boolean twoSided, TemporalMix mix) {
    Axpy axpy = new Axpy(Math.max(PoseFeatures.COUNT, layer(0, 0).bias().length));
    float[][] stream = apply(axpy, layers.get(0), features);
    for (int block = 0; block < (twoSided ? blocks() : CAUSAL_BLOCKS); block++) {
      float[][] units = apply(axpy, layer(block, 0), stream);
      float[][] sums = new float[units.length][];
      for (int i = 0; i < units.length; i++) {
        sums[i] = units[i].clone();
        Axpy.addRow(sums[i], 1, layer(block, twoSided ? 2 : 1).bias());
      }
      mix.add(block, units, sums);
      Layer contraction = layer(block, 3);
      for (int i = 0; i < units.length; i++) {
        Mlp.relu(sums[i]);
        axpy.add(sums[i], contraction.weights(), stream[i]);
        Axpy.addRow(stream[i], 1, contraction.bias());
      }
    }
    float[][] raw = apply(axpy, layers.get(layers.size() - (twoSided ? 1 : 2)), stream);
    List<PoseOutputs> outputs = new ArrayList<>(raw.length);
    for (int i = 0; i < raw.length; i++) {
      outputs.add(PoseOutputs.of(raw[i], features[i]));
    }
    return outputs;
  }

  private static float[][] apply(Axpy axpy, Layer layer, float[][] inputs) {
    float[][] outputs = new float[inputs.length][];
    for (int i = 0; i < inputs.length; i++) {
      outputs[i] = layer.bias().clone();
      axpy.add(inputs[i], layer.weights(), outputs[i]);
    }
    return outputs;
  }

  private int blocks() {
    return (layers.size() - 3) / LAYERS_PER_BLOCK;
  }

  private Layer layer(int block, int index) {
    return layers.get(1 + LAYERS_PER_BLOCK * block + index);
  }

  private RunningAverages newAverages() {
    return new RunningAverages(layer(0, 0).bias().length);
  }
}
