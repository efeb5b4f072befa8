package org.bonestream.train.pose;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Activation;
import java.util.Arrays;
import org.bonestream.solve.body.model.PoseFeatures;
import org.bonestream.solve.body.model.PoseOutputs;
import org.bonestream.solve.body.segment.BoneAxes;

/**
 * What training minimizes. Distances are not squared, so a frame that the detector got quite wrong
 * does not outweigh the rest.
 */
final class PoseLoss {
  /** The weight of a limb's long axis, where other directions have 1. */
  private static final float LONG_AXIS_WEIGHT = 1.7f;

  private static final float UP_WEIGHT = 4;

  /** The weight of the error's change from frame to frame, which is jitter or lag. */
  private static final float CHANGE_WEIGHT = 1;

  private static final float ROOT_WEIGHT = 0.12f;
  private static final float ERROR_WEIGHT = 0.5f;
  private static final float CONTACT_WEIGHT = 0.35f;

  private PoseLoss() {}

  /** Returns the loss, and the mean error of the directions. */
  static NDList of(NDArray outputs, NDArray features, NDArray targets) {
    long[] starts = {
      3 * BoneAxes.COUNT, PoseOutputs.ROOT, PoseOutputs.ERRORS, PoseOutputs.STILL, PoseOutputs.GATES
    };
    NDList got = outputs.split(starts);
    NDList wanted = targets.split(Arrays.copyOf(starts, starts.length - 1));
    NDArray measured = features.get("{}:", PoseFeatures.COUNT);
    NDArray raw = asVectors(got.get(0).add(got.get(5).mul(measured)).concat(got.get(1)));
    NDArray truth = asVectors(targets.get(":{}", PoseOutputs.ROOT));
    NDArray length = lengths(raw);
    NDArray miss = raw.div(length.add(0.02f)).mul(1.02f).sub(truth);
    NDArray errors = lengths(miss);
    int shots = ExampleBatch.SHOTS;
    NDArray changes =
        lengths(
            miss.get(":, :, {}:", shots).sub(miss.get(":, :, :{}", ExampleBatch.COLUMNS - shots)));
    NDArray weights = weights(outputs.getManager());
    NDArray directions =
        errors
            .add(length.sub(1f).square().mul(0.1f))
            .mul(weights)
            .mean()
            .add(changes.mul(weights).mean().mul(CHANGE_WEIGHT));

    NDArray rootCounts =
        targets.get("{}:{}", ExampleBatch.ROOT_WEIGHT, ExampleBatch.ROOT_WEIGHT + 1);
    NDArray rootMiss = got.get(2).sub(wanted.get(2)).mul(rootCounts);
    NDArray rootChanges =
        rootMiss.get(":, {}:", shots).sub(rootMiss.get(":, :{}", ExampleBatch.COLUMNS - shots));
    NDArray root = rootMiss.abs().mean().add(rootChanges.abs().mean());

    NDArray actualErrors =
        errors
            .reshape(PoseOutputs.DIRECTIONS, -1)
            .concat(rootMiss.get("2:").abs())
            .stopGradient()
            .sqrt();
    NDArray expectedErrors = got.get(3).sub(actualErrors).square().mean();

    // This is the cross-entropy of log odds.
    NDArray contacts = Activation.softPlus(got.get(4)).sub(got.get(4).mul(wanted.get(4))).mean();
    return new NDList(
        directions
            .add(root.mul(ROOT_WEIGHT))
            .add(expectedErrors.mul(ERROR_WEIGHT))
            .add(contacts.mul(CONTACT_WEIGHT)),
        errors.mean());
  }

  private static NDArray asVectors(NDArray rows) {
    return rows.reshape(PoseOutputs.DIRECTIONS, 3, ExampleBatch.COLUMNS);
  }

  private static NDArray lengths(NDArray vectors) {
    return vectors.mul(vectors).sum(new int[] {1}, true).add(1e-5f).sqrt();
  }

  private static NDArray weights(NDManager tensors) {
    float[] weights = new float[PoseOutputs.DIRECTIONS];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = i == PoseOutputs.UP ? UP_WEIGHT : BoneAxes.isLong(i) ? LONG_AXIS_WEIGHT : 1;
    }
    return tensors.create(weights, new Shape(weights.length, 1, 1));
  }
}
