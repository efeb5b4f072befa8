package org.bonestream.capture;

import java.io.IOException;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;

/**
 * The shape of picture in which normalised landmarks have a person's proportions. An upright video
 * taken for a wide one makes the body three times too broad.
 */
final class ShapeSurvey implements Stateful {
  /** Another shape must fit this much better than the usual one. */
  private static final double CLEARLY_BETTER = 0.9;

  private final double[] misfits = new double[Picture.SHAPES.size()];

  void add(Body image) {
    for (int i = 0; i < misfits.length; i++) {
      double aspect = Picture.SHAPES.get(i).aspect();
      double misfit = Shapes.misfit(image, aspect, aspect * ImageSurvey.DEPTH_SCALE);
      misfits[i] += Double.isNaN(misfit) ? 0 : misfit;
    }
  }

  Picture best() {
    Picture best = Picture.USUAL;
    double least = CLEARLY_BETTER * misfits[Picture.SHAPES.indexOf(best)];
    for (int i = 0; i < misfits.length; i++) {
      if (misfits[i] < least) {
        least = misfits[i];
        best = Picture.SHAPES.get(i);
      }
    }
    return best;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(misfits);
  }
}
