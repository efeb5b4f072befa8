package org.bonestream.train.pose;

import ai.djl.Device;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Activation;
import ai.djl.training.GradientCollector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.solve.body.model.PoseFeatures;
import org.bonestream.solve.body.model.PoseModel;
import org.bonestream.solve.body.model.PoseOutputs;
import org.bonestream.solve.body.model.RunningAverages;
import org.bonestream.solve.net.Layer;
import org.bonestream.train.motion.SplitMix64;

/**
 * The {@link PoseModel} in PyTorch, with its loss. Tensors are laid out as in an {@link
 * ExampleBatch}.
 */
final class TorchPoseModel implements AutoCloseable {
  private static final int WIDTH = 128;
  private static final int UNITS = 256;
  private static final int BLOCKS = 5;
  private static final double DROPOUT = 0.04;

  /** Most units start switched off. Inference skips those, so it is quicker. */
  private static final double INITIAL_UNIT_BIAS = -0.4;

  static {
    // DJL would otherwise ask for cloud metadata and report its use.
    System.setProperty("ai.djl.offline", "true");
    System.setProperty("OPT_OUT_TRACKING", "true");
    // On one thread the sums have a fixed order.
    System.setProperty("ai.djl.pytorch.num_threads", "1");
    System.setProperty("ai.djl.pytorch.num_interop_threads", "1");
  }

  private record TorchLayer(TorchParameter weights, TorchParameter bias) {
    NDArray apply(NDArray input) {
      return weights.value.matMul(input).addi(bias.value);
    }
  }

  private final NDManager tensors = NDManager.newBaseManager(Device.cpu(), "PyTorch");
  private final List<TorchLayer> layers = new ArrayList<>();
  private final SplitMix64 random;

  TorchPoseModel(SplitMix64 random) {
    this.random = random;
    addLayer(WIDTH, PoseFeatures.COUNT, 0.7, 0, true);
    for (int block = 0; block < BLOCKS; block++) {
      addLayer(UNITS, WIDTH, 1, 0, true);
      addLayer(UNITS, RunningAverages.COUNT, 0.4, INITIAL_UNIT_BIAS, false);
      addLayer(UNITS, 2 * RunningAverages.COUNT, 0.4, INITIAL_UNIT_BIAS, false);
      addLayer(WIDTH, UNITS, 0.3, 0, true);
    }
    addLayer(PoseOutputs.COUNT, WIDTH, 0.2, 0, false);
    addLayer(PoseOutputs.COUNT, WIDTH, 0.2, 0, false);
  }

  private void addLayer(int outputs, int inputs, double gain, double bias, boolean muon) {
    layers.add(
        new TorchLayer(
            new TorchParameter(tensors, outputs, inputs, 0, gain / Math.sqrt(inputs), muon, random),
            new TorchParameter(tensors, outputs, 1, bias, 0, false, random)));
  }

  /**
   * Learns from a batch with one of the two forms, and returns the mean error of the bone axes in
   * radians.
   */
  @SuppressWarnings("try") // The scope frees the tensors that are made within it.
  double train(ExampleBatch batch, double stepSeconds, boolean twoSided, float rate) {
    try (NDScope scope = new NDScope()) {
      double error;
      try (GradientCollector gradients = tensors.getEngine().newGradientCollector()) {
        NDArray features = tensor(batch.features, ExampleBatch.COLUMNS);
        NDArray outputs = forward(features, stepSeconds, twoSided, DROPOUT);
        NDList lossAndError =
            PoseLoss.of(outputs, features, tensor(batch.targets, ExampleBatch.COLUMNS));
        gradients.backward(lossAndError.get(0));
        error = lossAndError.get(1).getFloat();
      }
      for (TorchLayer layer : layersOf(twoSided)) {
        layer.weights.update(rate);
        layer.bias.update(rate);
      }
      return error;
    }
  }

  /** The raw outputs for a batch, with no dropout. */
  float[] outputs(ExampleBatch batch, double stepSeconds, boolean twoSided) {
    return forward(tensor(batch.features, ExampleBatch.COLUMNS), stepSeconds, twoSided, 0)
        .toFloatArray();
  }

  private NDArray forward(NDArray features, double stepSeconds, boolean twoSided, double dropout) {
    int frames = ExampleBatch.FRAMES;
    NDArray responses = tensor(impulseResponses(stepSeconds, twoSided), frames * frames);
    List<TorchLayer> used = layersOf(twoSided);
    NDArray stream = used.get(0).apply(features.get("0:{}", PoseFeatures.COUNT));
    for (int first = 1; first + 1 < used.size(); first += 3) {
      TorchLayer gains = used.get(first + 1);
      NDArray filters =
          gains
              .weights
              .value
              .matMul(responses)
              .reshape(UNITS, frames, frames)
              .add(tensors.eye(frames));
      // The expansion's own bias stays 0, since the gains' bias does the same.
      NDArray units =
          used.get(first).weights.value.matMul(stream).reshape(UNITS, frames, ExampleBatch.SHOTS);
      NDArray active =
          Activation.relu(filters.matMul(units).addi(gains.bias.value.reshape(UNITS, 1, 1)));
      if (dropout > 0) {
        active = active.mul(dropoutMask(dropout));
      }
      stream = used.get(first + 2).apply(active.reshape(UNITS, -1)).addi(stream);
    }
    return used.get(used.size() - 1).apply(stream);
  }

  /** The input layer, each block's expansion, gains and contraction, and the output layer. */
  private List<TorchLayer> layersOf(boolean twoSided) {
    List<TorchLayer> used = new ArrayList<>(layers.subList(0, 1));
    for (int block = 0; block < (twoSided ? BLOCKS : PoseModel.CAUSAL_BLOCKS); block++) {
      int first = 1 + block * PoseModel.LAYERS_PER_BLOCK;
      used.addAll(
          List.of(
              layers.get(first), layers.get(first + (twoSided ? 2 : 1)), layers.get(first + 3)));
    }
    used.add(layers.get(layers.size() - (twoSided ? 1 : 2)));
    return used;
  }

  /** One mask serves a whole shot, so that it adds no jitter. */
  private NDArray dropoutMask(double dropout) {
    float[] mask = new float[UNITS * ExampleBatch.SHOTS];
    for (int i = 0; i < mask.length; i++) {
      mask[i] = random.chance(dropout) ? 0 : (float) (1 / (1 - dropout));
    }
    return tensors.create(mask, new Shape(UNITS, 1, ExampleBatch.SHOTS));
  }

  /**
   * For each row of gains, the matrix of what each frame adds to each, as {@link RunningAverages}
   * itself computes it.
   */
  private static float[] impulseResponses(double stepSeconds, boolean twoSided) {
    int frames = ExampleBatch.FRAMES;
    int count = RunningAverages.COUNT;
    float[] matrices = new float[(twoSided ? 2 : 1) * count * frames * frames];
    for (int k = 0; k < count; k++) {
      float[][] gains = new float[count][frames];
      Arrays.fill(gains[k], 1);
      RunningAverages averages = new RunningAverages(frames);
      for (int t = 0; t < frames; t++) {
        float[] impulse = new float[frames];
        float[] response = new float[frames];
        impulse[t] = 1;
        averages.add(impulse, stepSeconds, gains, 0, response);
        System.arraycopy(response, 0, matrices, (k * frames + t) * frames, frames);
        for (int from = 0; twoSided && from < frames; from++) {
          matrices[((count + k + 1) * frames - t) * frames - 1 - from] = response[from];
        }
      }
    }
    return matrices;
  }

  private NDArray tensor(float[] values, int columns) {
    return tensors.create(values, new Shape(values.length / columns, columns));
  }

  List<Layer> layers() {
    return layers.stream()
        .map(layer -> new Layer(layer.weights.columns(), layer.bias.columns()[0]))
        .toList();
  }

  @Override
  public void close() {
    tensors.close();
  }
}
