package org.bonestream.export.numpy;

import java.io.IOException;
import java.io.OutputStream;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.PosePart.ImuFeatures;

/** Writes the 72 features of a take from inertial sensors as an {@code .npy} array. */
public final class FeatureWriter {

  private FeatureWriter() {}

  /** Leaves the stream open. */
  public static void write(Motion motion, OutputStream out) throws IOException {
    NpyWriter.rows(
        motion,
        ImuFeatures.COUNT,
        pose -> pose.part(ImuFeatures.class).orElseThrow().values(),
        out);
  }
}
