package org.bonestream.capture.normalize;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;

/**
 * What a frame's bare numbers show of their meaning, for readers of files that do not state it.
 * Each method takes one array of a {@link Frame.Landmarks}, in any unit and axes.
 */
public final class BodyPlausibility {
  /** Added to both lengths before they are compared, so that noise in a short one counts little. */
  private static final double SLACK_M = 0.06;

  private static final int FEWEST_SPANS = 4;

  private static final List<SourceLandmarks.MeasuredSegment> SPANS = spans();

  private BodyPlausibility() {}

  /**
   * How unlike a body the points are when taken in this layout's order: the mean squared logarithm
   * of each span against a typical adult's. NaN where too little was seen.
   */
  public static double misfit(Layout layout, float[] values) {
    return misfit(new SourceLandmarks(layout, values), 1, 1);
  }

  /** The same after stretching x and z. */
  static double misfit(SourceLandmarks body, double xScale, double zScale) {
    double size = body.size(xScale, zScale);
    double sum = 0;
    int count = 0;
    for (SourceLandmarks.MeasuredSegment span : SPANS) {
      double metres = body.length(span, xScale, zScale) / size;
      if (Double.isFinite(metres)) {
        double log = StrictMath.log((metres + SLACK_M) / (span.metres() + SLACK_M));
        // A view can shorten a span to nothing, but never stretch it.
        sum += log * log * (log < 0 && !body.hasDepth() ? 0.25 : 1);
        count++;
      }
    }
    return count < FEWEST_SPANS ? Double.NaN : sum / count;
  }

  /** The source's units in one metre, if this is a typical adult. NaN without a whole limb. */
  public static double size(Layout layout, float[] values) {
    return new SourceLandmarks(layout, values).size(1, 1);
  }

  /** 1 for places in a picture, 0 for places in space, and NaN where the frame does not tell. */
  public static double inPicture(Layout layout, float[] values) {
    SourceLandmarks body = new SourceLandmarks(layout, values);
    return body.isEmpty() ? Double.NaN : body.inPicture(layout);
  }

  /** Whether the hips are at the origin, so that the points do not tell where the person is. */
  public static boolean isCentred(Layout layout, float[] values) {
    SourceLandmarks body = new SourceLandmarks(layout, values);
    return body.hips().length() < SourceLandmarks.PINNED_M * body.size(1, 1);
  }

  /** Whether nobody is in them: the points are missing, or the zeros that stand for that. */
  public static boolean isEmpty(Layout layout, float[] values) {
    return new SourceLandmarks(layout, values).isEmpty();
  }

  private static List<SourceLandmarks.MeasuredSegment> spans() {
    List<SourceLandmarks.MeasuredSegment> spans =
        new ArrayList<>(List.of(SourceLandmarks.SEGMENTS));
    for (SourceLandmarks.MeasuredSegment left :
        List.of(
            SourceLandmarks.segment(Landmark.NOSE, Landmark.LEFT_EYE, 0.05),
            SourceLandmarks.segment(Landmark.NOSE, Landmark.LEFT_EAR, 0.13),
            SourceLandmarks.segment(Landmark.NOSE, Landmark.LEFT_SHOULDER, 0.28),
            SourceLandmarks.segment(Landmark.THORAX, Landmark.LEFT_SHOULDER, 0.16),
            SourceLandmarks.segment(Landmark.PELVIS, Landmark.LEFT_HIP, 0.11),
            SourceLandmarks.segment(Landmark.LEFT_ANKLE, Landmark.LEFT_HEEL, 0.07))) {
      spans.add(left);
      spans.add(left.opposite());
    }
    spans.add(SourceLandmarks.segment(Landmark.PELVIS, Landmark.SPINE, 0.22));
    spans.add(SourceLandmarks.segment(Landmark.SPINE, Landmark.THORAX, 0.24));
    spans.add(SourceLandmarks.segment(Landmark.NOSE, Landmark.HEAD_TOP, 0.14));
    spans.add(SourceLandmarks.segment(Landmark.NOSE, Landmark.UPPER_NECK, 0.12));
    return List.copyOf(spans);
  }
}
