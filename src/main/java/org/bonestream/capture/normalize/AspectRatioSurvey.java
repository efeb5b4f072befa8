package org.bonestream.capture.normalize;

import java.io.IOException;
import org.bonestream.capture.ImageSize;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;

/**
 * Finds the aspect ratio at which normalized image landmarks have human proportions. It matters
 * because a portrait video that is taken for a landscape one makes the body three times too broad.
 * The method is our own heuristic.
 */
final class AspectRatioSurvey implements Stateful {
  /** Another aspect ratio wins only if its error is below this fraction of the default ratio's. */
  private static final double MAX_ERROR_RATIO = 0.9;

  /** The summed proportion error for each of {@link ImageSize#ASPECT_RATIOS}. */
  private final double[] errors = new double[ImageSize.ASPECT_RATIOS.size()];

  void add(SourceLandmarks image) {
    for (int i = 0; i < errors.length; i++) {
      double aspect = ImageSize.ASPECT_RATIOS.get(i).aspect();
      double error =
          BodyPlausibility.proportionError(image, aspect, aspect * ImageSurvey.DEPTH_SCALE);
      errors[i] += Double.isNaN(error) ? 0 : error;
    }
  }

  ImageSize best() {
    ImageSize best = ImageSize.DEFAULT;
    double minError = MAX_ERROR_RATIO * errors[ImageSize.ASPECT_RATIOS.indexOf(best)];
    for (int i = 0; i < errors.length; i++) {
      if (errors[i] < minError) {
        minError = errors[i];
        best = ImageSize.ASPECT_RATIOS.get(i);
      }
    }
    return best;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(errors);
  }
}
