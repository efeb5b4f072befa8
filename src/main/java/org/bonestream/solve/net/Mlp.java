package org.bonestream.solve.net;

import java.util.List;

/** A multilayer perceptron with a ReLU after every layer but the last. Threads may share one. */
public record Mlp(List<Layer> layers) {

  public int inputs() {
    return layers.get(0).weights().length;
  }

  public int outputs() {
    return layers.get(layers.size() - 1).bias().length;
  }

  /** The working memory for one thread's use of the network. */
  public final class Runner {
    private final float[][] values = new float[layers.size()][];
    private final Axpy axpy;

    private Runner() {
      int widest = 0;
      for (int i = 0; i < values.length; i++) {
        values[i] = new float[layers.get(i).bias().length];
        widest = Math.max(widest, layers.get(i).weights().length);
      }
      axpy = new Axpy(widest);
    }

    /** The result is overwritten by the next call. */
    public float[] apply(float[] input) {
      float[] from = input;
      for (int i = 0; i < values.length; i++) {
        Layer layer = layers.get(i);
        float[] to = values[i];
        System.arraycopy(layer.bias(), 0, to, 0, to.length);
        axpy.add(from, layer.weights(), to);
        if (i + 1 < values.length) {
          relu(to);
        }
        from = to;
      }
      return from;
    }
  }

  public Runner runner() {
    return new Runner();
  }

  /** Applies the ReLU in place. */
  public static void relu(float[] values) {
    for (int i = 0; i < values.length; i++) {
      values[i] = Math.max(values[i], 0f);
    }
  }
}
