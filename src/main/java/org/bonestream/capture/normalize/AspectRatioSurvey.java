package org.bonestream.capture.normalize;

import java.io.IOException;
import org.bonestream.capture.ImageSize;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;

/**
 * The shape of picture in which normalised landmarks have a person's proportions. An upright video
 * taken for a wide one makes the body three times too broad.
 */
final class AspectRatioSurvey implements Stateful {
  /** Another shape must fit this much better than the usual one. */
  private static final double CLEARLY_BETTER = 0.9;

  private final double[] misfits = new double[ImageSize.SHAPES.size()];

  void add(SourceLandmarks image) {
    for (int i = 0; i < misfits.length; i++) {
      double aspect = ImageSize.SHAPES.get(i).aspect();
      double misfit = BodyPlausibility.misfit(image, aspect, aspect * ImageSurvey.DEPTH_SCALE);
      misfits[i] += Double.isNaN(misfit) ? 0 : misfit;
    }
  }

  ImageSize best() {
    ImageSize best = ImageSize.USUAL;
    double least = CLEARLY_BETTER * misfits[ImageSize.SHAPES.indexOf(best)];
    for (int i = 0; i < misfits.length; i++) {
      if (misfits[i] < least) {
        least = misfits[i];
        best = ImageSize.SHAPES.get(i);
      }
    }
    return best;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(misfits);
  }
}
