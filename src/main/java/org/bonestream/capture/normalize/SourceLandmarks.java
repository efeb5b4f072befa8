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
 * measures that tell those conventions. A measure whose points are missing is NaN.
 */
final class SourceLandmarks {
  /** Beyond this a coordinate is a marker for "missing" or damage, in any unit. */
  private static final float LARGEST_COORDINATE = 1e7f;

  /** Two landmarks and the typical adult's distance between them, in metres. */
  record MeasuredSegment(int from, int to, double metres) {
    MeasuredSegment opposite() {
      return new MeasuredSegment(Landmark.opposite(from), Landmark.opposite(to), metres);
    }
  }

  /** How near to zero a coordinate that was set to zero stays, in metres. */
  static final double PINNED_M = 0.04;

  static final MeasuredSegment[] SEGMENTS = segments();

  /** x, y, z; all NaN where missing, and z alone where the source is flat. */
  final float[] xyz = new float[3 * Landmark.COUNT];

  /** 0 to 1, and 0 where missing. */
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

  private void put(Layout layout, int landmark, float x, float y, float z, float seen) {
    if (!(Math.abs(x) < LARGEST_COORDINATE && Math.abs(y) < LARGEST_COORDINATE)) {
      return;
    }
    boolean deep = Math.abs(z) < LARGEST_COORDINATE;
    // OpenPose and many scripts write zeros for what they did not see; a pelvis may truly be there.
    boolean zeros = x == 0 && y == 0 && !(deep && z != 0) && !(seen > 0);
    if (zeros && !(deep && landmark == PELVIS.ordinal() && Float.isNaN(seen))) {
      return;
    }
    if (seen <= 0 && !layout.has(Trait.ESTIMATES_HIDDEN_POINTS)) {
      return;
    }
    xyz[3 * landmark] = x;
    xyz[3 * landmark + 1] = y;
    xyz[3 * landmark + 2] = deep ? z : Float.NaN;
    visibility[landmark] = Float.isNaN(seen) ? 1 : Math.max(0, Math.min(1, seen));
    count++;
    hasZ |= deep;
    hasDepth |= deep && z != 0;
  }

  /** Exchanges x and y. */
  void transpose() {
    for (int at = 0; at < xyz.length; at += 3) {
      float x = xyz[at];
      xyz[at] = xyz[at + 1];
      xyz[at + 1] = x;
    }
  }

  /** A lone point is what is left of a frame of zeros. */
  boolean isEmpty() {
    return count < 2;
  }

  /** Whether the source gives a z, even if it is 0 throughout, as in an exact T-pose. */
  boolean hasZ() {
    return hasZ;
  }

  boolean hasDepth() {
    return hasDepth;
  }

  boolean has(int landmark) {
    return !Float.isNaN(xyz[3 * landmark]);
  }

  /** A flat body's z is 0. */
  Vector3d point(int landmark) {
    int at = 3 * landmark;
    return new Vector3d(xyz[at], xyz[at + 1], hasDepth() ? xyz[at + 2] : 0);
  }

  /** Halfway between a left point and its right twin. */
  Vector3d middle(Landmark left) {
    return point(left.ordinal()).add(point(Landmark.opposite(left.ordinal()))).mul(0.5);
  }

  Vector3d hips() {
    return has(PELVIS.ordinal()) ? point(PELVIS.ordinal()) : middle(LEFT_HIP);
  }

  /** The unit vector up the trunk, or up the neck where the hips are out of view. */
  Vector3d up() {
    Vector3d shoulders = middle(LEFT_SHOULDER);
    Vector3d trunk = new Vector3d(shoulders).sub(hips());
    return (trunk.isFinite() ? trunk : point(NOSE.ordinal()).sub(shoulders)).normalize();
  }

  /** A segment's length after stretching x and z; z counts only where there is depth. */
  double length(MeasuredSegment segment, double xScale, double zScale) {
    int from = 3 * segment.from();
    int to = 3 * segment.to();
    double x = (xyz[to] - xyz[from]) * xScale;
    double y = xyz[to + 1] - xyz[from + 1];
    double z = hasDepth() ? (xyz[to + 2] - xyz[from + 2]) * zScale : 0;
    return Math.sqrt(x * x + y * y + z * z);
  }

  /** The source's units in one metre, if this is a typical adult. */
  double size(double xScale, double zScale) {
    double measured = 0;
    double typical = 0;
    for (MeasuredSegment segment : SEGMENTS) {
      double length = length(segment, xScale, zScale);
      if (length > 0) {
        // Guessed limbs count for little, but for something when all are guessed.
        double weight = 0.02 + Math.min(visibility[segment.from()], visibility[segment.to()]);
        measured += weight * length;
        typical += weight * segment.metres();
      }
    }
    return measured / typical;
  }

  /**
   * Towards 1 where the face, knees and toes point the way that left × up does, as in right-handed
   * axes; towards -1 in left-handed ones; 0 where nothing shows.
   */
  double handedness() {
    Vector3d left = across(LEFT_SHOULDER).add(across(LEFT_HIP));
    Vector3d forward = left.cross(up(), new Vector3d()).normalize();
    Vector3d nose = point(NOSE.ordinal());
    Vector3d face =
        has(HEAD_TOP.ordinal()) && has(THORAX.ordinal())
            ? nose.sub(point(HEAD_TOP.ordinal()).add(point(THORAX.ordinal())).mul(0.5))
            : nose.sub(middle(LEFT_EAR));
    Vector3d toes = middle(LEFT_FOOT_INDEX).sub(middle(LEFT_HEEL));
    Vector3d thighs = middle(LEFT_KNEE).sub(middle(LEFT_HIP)).normalize();
    Vector3d shins = middle(LEFT_ANKLE).sub(middle(LEFT_KNEE)).normalize();
    double[] cues = {
      face.normalize().dot(forward),
      toes.normalize().dot(forward),
      thighs.cross(shins).dot(across(LEFT_HIP).normalize())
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

  /** 1 for places in a picture, 0 for places in space, and NaN where the frame does not tell. */
  double inPicture(Layout layout) {
    if (!hasZ) {
      return 1;
    }
    Vector3d hips = hips();
    double pinned = PINNED_M * size(1, 0);
    if (!hips.isFinite() || !(pinned > 0)) {
      return Double.NaN;
    }
    // MediaPipe's image z is zero at the hips, while its x and y start in a corner.
    boolean cornered = hips.x > pinned && hips.y > pinned && Math.abs(hips.z) < pinned / 2;
    if (cornered && !layout.has(Trait.IMAGE_DEPTH)) {
      return hasDepth ? 0 : Double.NaN;
    }
    return cornered ? 1 : 0;
  }

  private Vector3d across(Landmark left) {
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

  static MeasuredSegment segment(Landmark from, Landmark to, double metres) {
    return new MeasuredSegment(from.ordinal(), to.ordinal(), metres);
  }
}
