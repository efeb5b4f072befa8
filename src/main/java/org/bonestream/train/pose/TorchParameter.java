package org.bonestream.train.pose;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import org.bonestream.train.motion.SplitMix64;

/**
 * A tensor that is trained, with its optimizer's state. Hidden matrices use Muon (Jordan et al.,
 * 2024), which orthogonalizes the momentum and needs far fewer steps here. The rest use Adam
 * (Kingma and Ba, 2015).
 */
final class TorchParameter {
  private static final float MOMENTUM = 0.93f;
  private static final float SQUARES_DECAY = 0.99f;
  private static final float MUON_RATE = 0.008f;
  private static final float ADAM_RATE = 0.002f;
  private static final float WEIGHT_DECAY = 0.05f;

  /** A gradient is cut to this multiple of the recent mean norm. */
  private static final float MAX_NORM_RATIO = 2;

  /** The coefficients of Muon's quintic Newton-Schulz iteration. */
  private static final float[] NEWTON_SCHULZ = {3.4445f, -4.775f, 2.0315f};

  final NDArray value;
  private final boolean muon;
  private final NDArray momentum;
  private final NDArray squares;
  private int step;
  private float meanNorm;

  TorchParameter(
      NDManager tensors,
      int rows,
      int columns,
      double mean,
      double deviation,
      boolean muon,
      SplitMix64 random) {
    float[] values = new float[rows * columns];
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) (mean + random.normal(deviation));
    }
    this.muon = muon;
    value = tensors.create(values, new Shape(rows, columns));
    momentum = value.zerosLike();
    squares = value.zerosLike();
    value.setRequiresGradient(true);
  }

  /** Applies and clears the gradient. The rate is a fraction of the highest. */
  void update(float rate) {
    step++;
    NDArray gradient = value.getGradient();
    clip(gradient);
    momentum.muli(MOMENTUM).addi(gradient);
    if (muon) {
      float muonRate = rate * MUON_RATE;
      value.muli(1 - muonRate * WEIGHT_DECAY);
      value.subi(orthogonalized(momentum.mul(MOMENTUM).add(gradient)).mul(muonRate));
    } else {
      squares.muli(SQUARES_DECAY).addi(gradient.square().mul(1 - SQUARES_DECAY));
      double unbiased =
          (1 - MOMENTUM)
              / (1 - Math.pow(MOMENTUM, step))
              * Math.sqrt(1 - Math.pow(SQUARES_DECAY, step));
      value.subi(
          momentum.div(squares.sqrt().add(1e-9f)).mul((float) (rate * ADAM_RATE * unbiased)));
    }
    gradient.muli(0f);
  }

  /** One freak batch would otherwise fill the momentum, and steer hundreds of steps. */
  private void clip(NDArray gradient) {
    float norm = gradient.square().sum().sqrt().getFloat();
    if (meanNorm > 0 && norm > MAX_NORM_RATIO * meanNorm) {
      gradient.muli(MAX_NORM_RATIO * meanNorm / norm);
      norm = MAX_NORM_RATIO * meanNorm;
    }
    meanNorm += (norm - meanNorm) / Math.min(step, 20);
  }

  private static NDArray orthogonalized(NDArray matrix) {
    boolean tall = matrix.getShape().get(0) > matrix.getShape().get(1);
    NDArray x = (tall ? matrix.transpose() : matrix).div(matrix.square().sum().sqrt().add(1e-12f));
    for (int i = 0; i < 4; i++) {
      NDArray gram = x.matMul(x.transpose());
      x =
          x.mul(NEWTON_SCHULZ[0])
              .add(
                  gram.mul(NEWTON_SCHULZ[1])
                      .add(gram.matMul(gram).mul(NEWTON_SCHULZ[2]))
                      .matMul(x));
    }
    return tall ? x.transpose() : x;
  }

  /** The columns, as a {@link org.bonestream.solve.net.Layer} has its rows. */
  float[][] columns() {
    float[] values = value.toFloatArray();
    float[][] columns = new float[(int) value.getShape().get(1)][(int) value.getShape().get(0)];
    for (int i = 0; i < values.length; i++) {
      columns[i % columns.length][i / columns.length] = values[i];
    }
    return columns;
  }
}
