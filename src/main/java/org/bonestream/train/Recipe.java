package org.bonestream.train;

import java.util.function.Consumer;
import org.bonestream.train.motion.MotionLibrary;

/** How one of the shipped models is made. The same arguments give the same bytes. */
public interface Recipe {
  /**
   * Trains the model, and returns the bytes of its weights file.
   *
   * @param effort scales the length of training: 1 for the shipped model
   */
  byte[] train(MotionLibrary motion, long seed, double effort, Consumer<String> progress);

  /** Measures a model that {@link #train} gave on other motion, as lines for the user. */
  String evaluate(byte[] model, MotionLibrary motion);
}
