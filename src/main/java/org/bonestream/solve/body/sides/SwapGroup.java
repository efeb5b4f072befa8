package org.bonestream.solve.body.sides;

import static org.bonestream.capture.Landmark.*;

import java.util.List;
import java.util.stream.DoubleStream;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.bonestream.solve.body.segment.Segment;
import org.bonestream.solve.body.segment.ViewSpaceLandmarks;
import org.joml.Vector3d;

/**
 * Landmarks whose sides a detector confuses together. A fault is {@link #EXCHANGED}, {@link
 * #MIRRORED}, both or neither; both at once is a body that is taken to face the other way.
 */
public enum SwapGroup {
  BODY(NOSE, RIGHT_SMALL_TOE, LEFT_SHOULDER, LEFT_ELBOW, LEFT_WRIST, LEFT_EAR),
  LEGS(LEFT_KNEE, RIGHT_SMALL_TOE, LEFT_KNEE, LEFT_ANKLE),
  ARMS(LEFT_ELBOW, RIGHT_THUMB, LEFT_ELBOW, LEFT_WRIST);

  /** Left and right labels are exchanged. */
  static final int EXCHANGED = 1;

  /** Near and far are exchanged. */
  static final int MIRRORED = 2;

  /**
   * Hips or ears have their sides swapped if the cosine between their line and the shoulders' is
   * under this.
   */
  private static final double OPPOSED_COSINE = -0.6;

  private final Landmark first;
  private final Landmark last;

  /** The left landmarks of the pairs whose jumps reveal a fault. */
  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  final List<Landmark> indicators;

  SwapGroup(Landmark first, Landmark last, Landmark... indicators) {
    this.first = first;
    this.last = last;
    this.indicators = List.of(indicators);
  }

  /** The number of possible faults, including none. Only the whole body can be mirrored. */
  int faultCount() {
    return this == BODY ? 4 : 2;
  }

  /** From -1 if the frame shows an impossible body, to 1 if its mirror image is impossible. */
  double plausibility(Observation observation) {
    if (observation.depth() == Depth.NONE) {
      return 0;
    }
    Vector3d left = rightToLeft(observation, this == LEGS ? LEFT_HIP : LEFT_SHOULDER);
    if (this != BODY) {
      // Knees and elbows seldom cross by 4 to 15 cm, but they can, so this only breaks a tie.
      double apart = rightToLeft(observation, first).dot(Vectors.normalizeOrKeep(left));
      return 0.2 * Math.copySign(Ramps.ramp(Math.abs(apart), 0.04, 0.15), apart);
    }
    Vector3d up =
        Vectors.normalizeOrKeep(
            midpoint(observation, LEFT_SHOULDER).sub(midpoint(observation, LEFT_HIP)));
    Vector3d forward = Vectors.normalizeOrKeep(left.cross(up.isFinite() ? up : up.set(0, 1, 0)));
    double face =
        Vectors.normalizeOrKeep(midpoint(observation, NOSE).sub(midpoint(observation, LEFT_EAR)))
            .dot(forward);
    double feet =
        Vectors.normalizeOrKeep(
                midpoint(observation, LEFT_FOOT_INDEX).sub(midpoint(observation, LEFT_HEEL)))
            .dot(forward);
    double ahead = Double.isNaN(feet) ? face : (face + feet) / 2;
    return Math.copySign(Ramps.ramp(Math.abs(ahead), 0.2, 0.7), ahead);
  }

  /** The observation without this fault; the same object if nothing changes. */
  public Observation repair(Observation observation, int fault) {
    Observation repaired = fault == 0 ? observation : undo(observation, first, last, fault);
    // Without depth, a twisted body that is seen from the side would look swapped.
    if (this == BODY && observation.depth() != Depth.NONE) {
      repaired = alignWithShoulders(repaired, LEFT_HIP, LEFT_HIP, RIGHT_SMALL_TOE);
      repaired = alignWithShoulders(repaired, LEFT_EAR, NOSE, MOUTH_RIGHT);
    }
    return repaired;
  }

  private static Observation alignWithShoulders(
      Observation observation, Landmark left, Landmark first, Landmark last) {
    boolean opposed =
        rightToLeft(observation, left).angleCos(rightToLeft(observation, LEFT_SHOULDER))
            < OPPOSED_COSINE;
    return opposed ? undo(observation, first, last, EXCHANGED) : observation;
  }

  private static Observation undo(
      Observation observation, Landmark first, Landmark last, int fault) {
    float[] points = observation.points().clone();
    float[] pixels = observation.pixels().clone();
    float[] visibility = observation.visibility().clone();
    for (int to = first.ordinal(); to <= last.ordinal(); to++) {
      int from = (fault & EXCHANGED) != 0 ? Landmark.opposite(to) : to;
      System.arraycopy(observation.points(), 3 * from, points, 3 * to, 3);
      System.arraycopy(observation.pixels(), 2 * from, pixels, 2 * to, 2);
      visibility[to] = observation.visibility()[from];
      points[3 * to + 2] *= (fault & MIRRORED) != 0 ? -1 : 1;
    }
    return observation.withLandmarks(observation.timestampUs(), points, pixels, visibility);
  }

  /**
   * A landmark's position, or NaN where it is missing or only a guess. With no depth it is in
   * pixels.
   */
  static Vector3d point(Observation observation, int landmark, Vector3d dest) {
    if (!(observation.visibility()[landmark] > ViewSpaceLandmarks.MIN_VISIBILITY)) {
      return dest.set(Double.NaN);
    }
    float[] xyz = observation.points();
    return observation.depth() == Depth.NONE
        ? dest.set(observation.pixels()[2 * landmark], observation.pixels()[2 * landmark + 1], 0)
        : dest.set(xyz[3 * landmark], xyz[3 * landmark + 1], xyz[3 * landmark + 2]);
  }

  /** The metres in one unit of {@link #point}. For pixels, the least foreshortened part tells. */
  static double metersPerUnit(Observation observation) {
    if (observation.depth() != Depth.NONE) {
      return 1;
    }
    Vector3d hips = midpoint(observation, LEFT_HIP);
    return 1
        / DoubleStream.of(
                midpoint(observation, LEFT_SHOULDER).distance(hips) / Segment.TRUNK.usualLength,
                midpoint(observation, LEFT_KNEE).distance(hips) / Segment.LEFT_THIGH.usualLength,
                rightToLeft(observation, LEFT_SHOULDER).length() / Segment.SHOULDERS.usualLength)
            .filter(scale -> scale > 0)
            .max()
            .orElse(Double.NaN);
  }

  static Vector3d midpoint(Observation observation, Landmark left) {
    Vector3d right = point(observation, Landmark.opposite(left.ordinal()), new Vector3d());
    return point(observation, left.ordinal(), new Vector3d()).add(right).mul(0.5);
  }

  private static Vector3d rightToLeft(Observation observation, Landmark left) {
    return point(observation, left.ordinal(), new Vector3d())
        .sub(point(observation, left.ordinal() + 1, new Vector3d()));
  }
}
