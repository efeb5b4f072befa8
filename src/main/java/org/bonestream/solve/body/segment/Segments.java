package org.bonestream.solve.body.segment;

import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.joml.Matrix3d;
import org.joml.Matrix3dc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * The measured segments of one observation, in view space, and the orientation of the torso that
 * they give.
 */
public final class Segments {
  /** A segment shorter than this fraction of its usual length has collapsed. */
  private static final double MIN_LENGTH_RATIO = 0.02;

  /** A segment longer than this multiple of its usual length ends at an outlier. */
  private static final double MAX_LENGTH_RATIO = 3;

  /** The visibility from which a landmark counts as really seen. */
  private static final double CLEAR_VISIBILITY = 0.6;

  private final Vector3d[] spans = Vectors.array(Segment.COUNT);
  private final double[] lengths = new double[Segment.COUNT];
  private final double[] inPlaneLengths = new double[Segment.COUNT];
  private final double[] visibility = new double[Segment.COUNT];
  private final double[] reliability = new double[Segment.COUNT];
  private final double[] weights = new double[Segment.COUNT];
  private final Matrix3d torso = new Matrix3d();
  private double size = 1;

  private final Vector3d left = new Vector3d();
  private final Vector3d up = new Vector3d();
  private final Vector3d forward = new Vector3d();

  /** Measures the segments. Returns whether they show which way the body faces. */
  public boolean measure(ViewSpaceLandmarks landmarks) {
    double[] landmarkWeights = landmarks.weights;
    double measured = 0;
    double usual = 0;
    for (int i = 0; i < Segment.COUNT; i++) {
      Segment segment = Segment.ALL.get(i);
      weights[i] = minOverEnds(landmarkWeights, segment);
      lengths[i] = ViewSpaceLandmarks.span(landmarks.points, segment, spans[i]).length();
      if (i < Segment.LONG_COUNT) {
        measured += weights[i] * Math.min(lengths[i], MAX_LENGTH_RATIO * segment.usualLength);
        usual += weights[i] * segment.usualLength;
      }
    }
    size = usual > 0 ? Math.max(measured / usual, 0.05) : 1;
    for (int i = 0; i < Segment.COUNT; i++) {
      double ratio = lengths[i] / (size * Segment.ALL.get(i).usualLength);
      if (weights[i] == 0 || ratio < MIN_LENGTH_RATIO || ratio > MAX_LENGTH_RATIO) {
        weights[i] = 0;
        lengths[i] = 0;
        spans[i].zero();
      }
      inPlaneLengths[i] = Math.sqrt(spans[i].x * spans[i].x + spans[i].y * spans[i].y);
      visibility[i] = weights[i] > 0 ? minOverEnds(landmarks.visibility, Segment.ALL.get(i)) : 0;
      reliability[i] = weights[i] * Ramps.ramp(visibility[i], -CLEAR_VISIBILITY, CLEAR_VISIBILITY);
    }
    return findTorso();
  }

  /** The smallest of a per-landmark value over the segment's ends. */
  private static double minOverEnds(double[] values, Segment segment) {
    double from = values[segment.fromA];
    from = values[segment.fromB] < from ? values[segment.fromB] : from;
    double to = values[segment.toA];
    to = values[segment.toB] < to ? values[segment.toB] : to;
    return from < to ? from : to;
  }

  /** From 0 to 1: the weight of the segment's weakest landmark. */
  public double weight(Segment segment) {
    return weights[segment.ordinal()];
  }

  /** The lowest visibility of the segment's landmarks; 0 if it has no weight. */
  public double visibility(Segment segment) {
    return visibility[segment.ordinal()];
  }

  /** The weight, lowered by up to half where the detector only guessed a hidden landmark. */
  public double reliability(Segment segment) {
    return reliability[segment.ordinal()];
  }

  /** The vector from the segment's start to its end, in metres; zero if it was not seen. */
  public Vector3dc span(Segment segment) {
    return spans[segment.ordinal()];
  }

  public double length(Segment segment) {
    return lengths[segment.ordinal()];
  }

  /** The length in the image plane, which a single camera measures far better than depth. */
  public double inPlaneLength(Segment segment) {
    return inPlaneLengths[segment.ordinal()];
  }

  /**
   * The rotation from the torso's space (+X to the performer's left, +Y up the trunk) to view
   * space.
   */
  public Matrix3dc torso() {
    return torso;
  }

  /** The body's size, where 1 is that of the usual lengths. */
  public double size() {
    return size;
  }

  /** The segment's unit direction times its weight. */
  public Vector3d direction(Segment segment, Vector3d dest) {
    int i = segment.ordinal();
    return weights[i] > 0 ? spans[i].mul(weights[i] / lengths[i], dest) : dest.zero();
  }

  private boolean findTorso() {
    // With the hips out of sight, as at a desk, the trunk is taken to be upright.
    direction(Segment.TRUNK, up).add(0, 1 - weight(Segment.TRUNK), 0);
    direction(Segment.SHOULDERS, left).fma(0.5, direction(Segment.HIPS, forward));
    Vectors.orthonormalize(left, Vectors.normalizeOrUp(up));
    torso.set(left, up, left.cross(up, forward));
    return weight(Segment.SHOULDERS) + weight(Segment.HIPS) > 0;
  }
}
