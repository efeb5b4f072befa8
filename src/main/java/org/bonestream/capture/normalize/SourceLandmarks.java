package org.bonestream.capture.normalize;

import static org.bonestream.capture.Landmark.HEAD_TOP;
import static org.bonestream.capture.Landmark.LEFT_ANKLE;
import static org.bonestream.capture.Landmark.LEFT_EAR;
import static org.bonestream.capture.Landmark.LEFT_ELBOW;
import static org.bonestream.capture.Landmark.LEFT_FOOT_INDEX;
import static org.bonestream.capture.Landmark.LEFT_HEEL;
import static org.bonestream.capture.Landmark.LEFT_HIP;
import static org.bonestream.capture.Landmark.LEFT_KNEE;
import static org.bonestream.capture.Landmark.LEFT_SHOULDER;
import static org.bonestream.capture.Landmark.LEFT_WRIST;
import static org.bonestream.capture.Landmark.NOSE;
import static org.bonestream.capture.Landmark.PELVIS;
import static org.bonestream.capture.Landmark.THORAX;

import java.util.Arrays;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Layout.Trait;
import org.joml.Vector3d;

/**
 * One frame's points in the source's own units and axes, indexed by {@link Landmark}, with the
 * geometric measures from which those conventions are inferred. A measure whose points are missing
 * is NaN.
 */
final class SourceLandmarks {
  /** A coordinate beyond this, in any unit, is a marker for a missing value or is corrupt. */
  private static final float MAX_COORDINATE = 1e7f;

  /** Two landmarks and the typical adult's distance between them, in metres. */
  record MeasuredSegment(int from, int to, double meters) {
    MeasuredSegment opposite() {
      return new MeasuredSegment(Landmark.opposite(from), Landmark.opposite(to), meters);
    }
  }

  /**
   * A coordinate of the hips within this many metres of zero counts as fixed at zero by the
   * detector.
   */
  static final double ZERO_TOLERANCE_M = 0.04;

  /** The trunk and limb segments from which a body's size is estimated. */
  static final MeasuredSegment[] SEGMENTS = segments();

  /**
   * The x, y and z of each landmark. All three are NaN for a missing point, and z alone is NaN for
   * a 2D source.
   */
  final float[] xyz = new float[3 * Landmark.COUNT];

  /** The visibility of each landmark, from 0 to 1. It is 0 for a missing point. */
  final float[] visibility = new float[Landmark.COUNT];

  private int count;
  private boolean hasZ;
  private boolean hasDepth;

  /** Takes one of the arrays of a {@link Frame.Landmarks}. */
  SourceLandmarks(Layout layout, float[] values) {
    Arrays.fill(xyz, Float.NaN);
    int points = Math.min(layout.count(), values.length / Frame.Landmarks.STRIDE);
    for (int i = 0; i < points; i++) {
      int at = i * Frame.Landmarks.STRIDE;
      put(layout, layout.landmark(i), values[at], values[at + 1], values[at + 2], values[at + 3]);
    }
  }

  private void put(Layout layout, int landmark, float x, float y, float z, float score) {
    if (!(Math.abs(x) < MAX_COORDINATE && Math.abs(y) < MAX_COORDINATE)) {
      return;
    }
    boolean finiteZ = Math.abs(z) < MAX_COORDINATE;
    // OpenPose and many scripts write zeros for what they did not see; a pelvis may truly be there.
    boolean zeros = x == 0 && y == 0 && !(finiteZ && z != 0) && !(score > 0);
    if (zeros && !(finiteZ && landmark == PELVIS.ordinal() && Float.isNaN(score))) {
      return;
    }
    if (score <= 0 && !layout.has(Trait.ESTIMATES_HIDDEN_POINTS)) {
      return;
    }
    xyz[3 * landmark] = x;
    xyz[3 * landmark + 1] = y;
    xyz[3 * landmark + 2] = finiteZ ? z : Float.NaN;
    visibility[landmark] = Float.isNaN(score) ? 1 : Math.max(0, Math.min(1, score));
    count++;
    hasZ |= finiteZ;
    hasDepth |= finiteZ && z != 0;
  }

  /** Exchanges x and y. */
  void transpose() {
    for (int at = 0; at < xyz.length; at += 3) {
      float x = xyz[at];
      xyz[at] = xyz[at + 1];
      xyz[at + 1] = x;
    }
  }

  /**
   * Whether there is no body. One point does not count, because a frame of zeros still leaves its
   * pelvis.
   */
  boolean isEmpty() {
    return count < 2;
  }

  /** Whether the source gives a z, even if it is 0 throughout, as in an exact T-pose. */
  boolean hasZ() {
    return hasZ;
  }

  /** Whether some point has a z other than 0. */
  boolean hasDepth() {
    return hasDepth;
  }

  boolean has(int landmark) {
    return !Float.isNaN(xyz[3 * landmark]);
  }

  /** A new vector with the landmark's position. Its z is 0 if the source has no depth. */
  Vector3d point(int landmark) {
    int at = 3 * landmark;
    return new Vector3d(xyz[at], xyz[at + 1], hasDepth() ? xyz[at + 2] : 0);
  }

  /** The midpoint of a left landmark and its right counterpart. */
  Vector3d midpoint(Landmark left) {
    return point(left.ordinal()).add(point(Landmark.opposite(left.ordinal()))).mul(0.5);
  }

  Vector3d hips() {
    return has(PELVIS.ordinal()) ? point(PELVIS.ordinal()) : midpoint(LEFT_HIP);
  }

  /** The unit vector up the trunk, or up the neck where the hips are out of view. */
  Vector3d up() {
    Vector3d shoulders = midpoint(LEFT_SHOULDER);
    Vector3d trunk = new Vector3d(shoulders).sub(hips());
    return (trunk.isFinite() ? trunk : point(NOSE.ordinal()).sub(shoulders)).normalize();
  }

  /**
   * A segment's length in the source's units, after x and z are multiplied by these factors. The z
   * counts only if the source has depth.
   */
  double length(MeasuredSegment segment, double xScale, double zScale) {
    int from = 3 * segment.from();
    int to = 3 * segment.to();
    double x = (xyz[to] - xyz[from]) * xScale;
    double y = xyz[to + 1] - xyz[from + 1];
    double z = hasDepth() ? (xyz[to + 2] - xyz[from + 2]) * zScale : 0;
    return Math.sqrt(x * x + y * y + z * z);
  }

  /**
   * The source's units per metre, if the body is a typical adult's. Segments are weighted by their
   * visibility.
   */
  double unitsPerMeter(double xScale, double zScale) {
    double measured = 0;
    double typical = 0;
    for (MeasuredSegment segment : SEGMENTS) {
      double length = length(segment, xScale, zScale);
      if (length > 0) {
        // The small constant keeps the estimate defined when every limb is hidden.
        double weight = 0.02 + Math.min(visibility[segment.from()], visibility[segment.to()]);
        measured += weight * length;
        typical += weight * segment.meters();
      }
    }
    return measured / typical;
  }

  /**
   * A score for the handedness of the axes. It tends to 1 if the face, knees and toes point along
   * left × up, as they do in right-handed axes, and to -1 in left-handed axes. It is 0 if none of
   * these cues is visible.
   */
  double handedness() {
    Vector3d left = rightToLeft(LEFT_SHOULDER).add(rightToLeft(LEFT_HIP));
    Vector3d forward = left.cross(up(), new Vector3d()).normalize();
    Vector3d nose = point(NOSE.ordinal());
    Vector3d face =
        has(HEAD_TOP.ordinal()) && has(THORAX.ordinal())
            ? nose.sub(point(HEAD_TOP.ordinal()).add(point(THORAX.ordinal())).mul(0.5))
            : nose.sub(midpoint(LEFT_EAR));
    Vector3d toes = midpoint(LEFT_FOOT_INDEX).sub(midpoint(LEFT_HEEL));
    Vector3d thighs = midpoint(LEFT_KNEE).sub(midpoint(LEFT_HIP)).normalize();
    Vector3d shins = midpoint(LEFT_ANKLE).sub(midpoint(LEFT_KNEE)).normalize();
    double[] cues = {
      face.normalize().dot(forward),
      toes.normalize().dot(forward),
      thighs.cross(shins).dot(rightToLeft(LEFT_HIP).normalize())
    };
    double sum = 0;
    int used = 0;
    for (double cue : cues) {
      if (Double.isFinite(cue)) {
        sum += cue;
        used++;
      }
    }
    return used == 0 ? 0 : sum / used;
  }

  /**
   * Returns 1 if the points are image coordinates, 0 if they are world coordinates, and NaN if the
   * frame does not tell.
   */
  double imageSpaceVote(Layout layout) {
    if (!hasZ) {
      return 1;
    }
    Vector3d hips = hips();
    double tolerance = ZERO_TOLERANCE_M * unitsPerMeter(1, 0);
    if (!hips.isFinite() || !(tolerance > 0)) {
      return Double.NaN;
    }
    // MediaPipe's image z is zero at the hips, while its x and y start in a corner.
    boolean cornerOrigin =
        hips.x > tolerance && hips.y > tolerance && Math.abs(hips.z) < tolerance / 2;
    if (cornerOrigin && !layout.has(Trait.IMAGE_DEPTH)) {
      return hasDepth ? 0 : Double.NaN;
    }
    return cornerOrigin ? 1 : 0;
  }

  private Vector3d rightToLeft(Landmark left) {
    return point(left.ordinal()).sub(point(Landmark.opposite(left.ordinal())));
  }

  private static MeasuredSegment[] segments() {
    MeasuredSegment trunk = segment(LEFT_SHOULDER, LEFT_HIP, 0.50);
    MeasuredSegment thigh = segment(LEFT_HIP, LEFT_KNEE, 0.40);
    MeasuredSegment shin = segment(LEFT_KNEE, LEFT_ANKLE, 0.39);
    MeasuredSegment upperArm = segment(LEFT_SHOULDER, LEFT_ELBOW, 0.25);
    MeasuredSegment forearm = segment(LEFT_ELBOW, LEFT_WRIST, 0.23);
    return new MeasuredSegment[] {
      segment(LEFT_SHOULDER, Landmark.RIGHT_SHOULDER, 0.33),
      segment(LEFT_HIP, Landmark.RIGHT_HIP, 0.22),
      trunk,
      trunk.opposite(),
      thigh,
      thigh.opposite(),
      shin,
      shin.opposite(),
      upperArm,
      upperArm.opposite(),
      forearm,
      forearm.opposite()
    };
  }

  static MeasuredSegment segment(Landmark from, Landmark to, double meters) {
    return new MeasuredSegment(from.ordinal(), to.ordinal(), meters);
  }
}
