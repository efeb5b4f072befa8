package org.bonestream.train;

import java.util.function.Consumer;

/**
 * How one of the shipped models is made. On one machine, the same arguments give the same bytes.
 */
public interface Recipe {
  /**
   * Trains the model, and returns the bytes of its weights file.
   *
   * @param effort scales the length of training: 1 for the shipped model
   */
  byte[] train(TrainingData data, long seed, double effort, Consumer<String> progress);

  /** Measures a model that {@link #train} gave on other data, as lines for the user. */
  String evaluate(byte[] model, TrainingData data);
}
