package org.bonestream.solve.body.segment;

import org.bonestream.capture.Observation;
import org.bonestream.math.Vectors;
import org.joml.Vector3d;
import org.joml.Vector3dc;
import org.jspecify.annotations.Nullable;

/** The measured segments of one observation, in view space. */
public final class Segments {
  /** A segment longer than this multiple of its usual length ends at an outlier. */
  private static final double MAX_LENGTH_RATIO = 3;

  /** A segment shorter than this fraction of its usual length shows no direction. */
  private static final double MIN_LENGTH_RATIO = 0.02;

  private final ViewSpaceLandmarks landmarks;
  private final Vector3d[] spans = Vectors.array(Segment.COUNT);
  private final double[] lengths = new double[Segment.COUNT];
  private final double[] visibility = new double[Segment.COUNT];
  private final double[] weights = new double[Segment.COUNT];
  private double size = 1;
  private @Nullable Observation last;
  private boolean hasBody;

  public Segments(ViewSpaceLandmarks landmarks) {
    this.landmarks = landmarks;
  }

  public ViewSpaceLandmarks landmarks() {
    return landmarks;
  }

  /** Loads and measures an observation. Returns whether there is a body in it. */
  @SuppressWarnings("ReferenceEquality") // Two steps in a row measure the same object.
  public boolean measure(Observation observation) {
    if (observation != last) {
      last = observation;
      hasBody = landmarks.load(observation) && measureSegments();
    }
    return hasBody;
  }

  private boolean measureSegments() {
    double measured = 0;
    double usual = 0;
    for (int i = 0; i < Segment.COUNT; i++) {
      Segment segment = Segment.ALL.get(i);
      visibility[i] = segment.minOverEnds(landmarks.visibility);
      lengths[i] = segment.span(landmarks.points, spans[i]).length();
      if (i < Segment.LONG_COUNT) {
        measured += visibility[i] * Math.min(lengths[i], MAX_LENGTH_RATIO * segment.usualLength);
        usual += visibility[i] * segment.usualLength;
      }
    }
    size = usual > 0 && landmarks.hasWorld() ? Math.max(measured / usual, 0.05) : 1;
    for (int i = 0; i < Segment.COUNT; i++) {
      Segment segment = Segment.ALL.get(i);
      double ratio = lengths[i] / (size * segment.usualLength);
      // Without depth, a segment that points at the camera has no length.
      if (visibility[i] == 0
          || ratio > MAX_LENGTH_RATIO
          || (ratio < MIN_LENGTH_RATIO && landmarks.hasWorld())) {
        visibility[i] = 0;
        lengths[i] = 0;
        spans[i].zero();
      }
      weights[i] = visibility[i] > 0 ? segment.minOverEnds(landmarks.weights) : 0;
    }
    return visibility(Segment.SHOULDERS) + visibility(Segment.HIPS) > 0;
  }

  /** From 0 to 1: the weight of the segment's weakest landmark. */
  public double weight(Segment segment) {
    return weights[segment.ordinal()];
  }

  /** The lowest visibility of the segment's landmarks; 0 if it is missing. */
  public double visibility(Segment segment) {
    return visibility[segment.ordinal()];
  }

  /** The vector from the segment's start to its end, in metres; zero if it is missing. */
  public Vector3dc span(Segment segment) {
    return spans[segment.ordinal()];
  }

  double length(Segment segment) {
    return lengths[segment.ordinal()];
  }

  /** The length in the image plane, which a single camera measures far better than depth. */
  double inPlaneLength(Segment segment) {
    Vector3d span = spans[segment.ordinal()];
    return Math.sqrt(span.x * span.x + span.y * span.y);
  }

  /** The body's size, where 1 is that of the usual lengths. */
  public double size() {
    return size;
  }
}
