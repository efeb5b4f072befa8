package org.bonestream.capture.normalize;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;

/**
 * Measures how much a frame's numbers look like a human body, so that the readers can infer the
 * layout and the coordinate space of files that do not state them. The measures are our own
 * heuristics. Each method takes one array of a {@link Frame.Landmarks}, in any unit and axes.
 */
public final class BodyPlausibility {
  /**
   * This many metres are added to both lengths before they are compared, so that noise in a short
   * segment counts little.
   */
  private static final double LENGTH_OFFSET_M = 0.06;

  private static final int MIN_SEGMENTS = 4;

  private static final List<SourceLandmarks.MeasuredSegment> SEGMENTS = segments();

  private BodyPlausibility() {}

  /**
   * How far the points are from human proportions when they are read in this layout's order. It is
   * the mean squared logarithm of each segment's length over a typical adult's, after scaling the
   * body to an adult's size. It is NaN if too few segments are visible.
   */
  public static double proportionError(Layout layout, float[] values) {
    return proportionError(new SourceLandmarks(layout, values), 1, 1);
  }

  /** The same error after x and z are multiplied by these factors. */
  static double proportionError(SourceLandmarks body, double xScale, double zScale) {
    double size = body.unitsPerMeter(xScale, zScale);
    double sum = 0;
    int count = 0;
    for (SourceLandmarks.MeasuredSegment segment : SEGMENTS) {
      double meters = body.length(segment, xScale, zScale) / size;
      if (Double.isFinite(meters)) {
        double log =
            StrictMath.log((meters + LENGTH_OFFSET_M) / (segment.meters() + LENGTH_OFFSET_M));
        // Projection to 2D can foreshorten a segment to nothing, but never lengthens it.
        sum += log * log * (log < 0 && !body.hasDepth() ? 0.25 : 1);
        count++;
      }
    }
    return count < MIN_SEGMENTS ? Double.NaN : sum / count;
  }

  /**
   * The source's units per metre, if the body is a typical adult's. It is NaN if no limb has both
   * its ends.
   */
  public static double unitsPerMeter(Layout layout, float[] values) {
    return new SourceLandmarks(layout, values).unitsPerMeter(1, 1);
  }

  /**
   * Returns 1 if the points are image coordinates, 0 if they are world coordinates, and NaN if the
   * frame does not tell.
   */
  public static double imageSpaceVote(Layout layout, float[] values) {
    SourceLandmarks body = new SourceLandmarks(layout, values);
    return body.isEmpty() ? Double.NaN : body.imageSpaceVote(layout);
  }

  /** Whether the hips are at the origin, so that the points do not tell where the person is. */
  public static boolean isHipCentered(Layout layout, float[] values) {
    SourceLandmarks body = new SourceLandmarks(layout, values);
    return body.hips().length() < SourceLandmarks.ZERO_TOLERANCE_M * body.unitsPerMeter(1, 1);
  }

  /**
   * Whether the array holds no person: its points are missing, or are the zeros that stand for
   * missing points.
   */
  public static boolean isEmpty(Layout layout, float[] values) {
    return new SourceLandmarks(layout, values).isEmpty();
  }

  private static List<SourceLandmarks.MeasuredSegment> segments() {
    List<SourceLandmarks.MeasuredSegment> segments =
        new ArrayList<>(List.of(SourceLandmarks.SEGMENTS));
    for (SourceLandmarks.MeasuredSegment left :
        List.of(
            SourceLandmarks.segment(Landmark.NOSE, Landmark.LEFT_EYE, 0.05),
            SourceLandmarks.segment(Landmark.NOSE, Landmark.LEFT_EAR, 0.13),
            SourceLandmarks.segment(Landmark.NOSE, Landmark.LEFT_SHOULDER, 0.28),
            SourceLandmarks.segment(Landmark.THORAX, Landmark.LEFT_SHOULDER, 0.16),
            SourceLandmarks.segment(Landmark.PELVIS, Landmark.LEFT_HIP, 0.11),
            SourceLandmarks.segment(Landmark.LEFT_ANKLE, Landmark.LEFT_HEEL, 0.07))) {
      segments.add(left);
      segments.add(left.opposite());
    }
    segments.add(SourceLandmarks.segment(Landmark.PELVIS, Landmark.SPINE, 0.22));
    segments.add(SourceLandmarks.segment(Landmark.SPINE, Landmark.THORAX, 0.24));
    segments.add(SourceLandmarks.segment(Landmark.NOSE, Landmark.HEAD_TOP, 0.14));
    segments.add(SourceLandmarks.segment(Landmark.NOSE, Landmark.UPPER_NECK, 0.12));
    return List.copyOf(segments);
  }
}
