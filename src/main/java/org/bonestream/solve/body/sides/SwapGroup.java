package org.bonestream.solve.body.sides;

import static org.bonestream.capture.Landmark.*;

import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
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

  /** Near and far are. */
  static final int MIRRORED = 2;

  /** Hips or ears that point against the shoulders by this cosine have their sides confused. */
  private static final double OPPOSED = -0.6;

  private final Landmark first;
  private final Landmark last;

  /** The left ones of the landmarks that show a fault by jumping. */
  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  final List<Landmark> telling;

  SwapGroup(Landmark first, Landmark last, Landmark... telling) {
    this.first = first;
    this.last = last;
    this.telling = List.of(telling);
  }

  int faults() {
    return this == BODY ? 4 : 2;
  }

  /** From -1 if the frame shows a body that cannot be, to 1 if its mirror image cannot be. */
  double plausibility(Observation seen) {
    Vector3d left = across(seen, this == LEGS ? LEFT_HIP : LEFT_SHOULDER);
    if (this != BODY) {
      // Knees and elbows seldom cross by these metres, but they can: this only breaks a tie.
      double apart = across(seen, first).dot(Vectors.unit(left));
      return 0.2 * Math.copySign(Ramps.ramp(Math.abs(apart), 0.04, 0.15), apart);
    }
    Vector3d up = Vectors.unit(middle(seen, LEFT_SHOULDER).sub(middle(seen, LEFT_HIP)));
    Vector3d forward = Vectors.unit(left.cross(up.isFinite() ? up : up.set(0, 1, 0)));
    double face = Vectors.unit(middle(seen, NOSE).sub(middle(seen, LEFT_EAR))).dot(forward);
    double feet =
        Vectors.unit(middle(seen, LEFT_FOOT_INDEX).sub(middle(seen, LEFT_HEEL))).dot(forward);
    double ahead = Double.isNaN(feet) ? face : (face + feet) / 2;
    return Math.copySign(Ramps.ramp(Math.abs(ahead), 0.2, 0.7), ahead);
  }

  /** The observation without this fault; the same object if nothing changes. */
  public Observation repair(Observation seen, int fault) {
    Observation repaired = fault == 0 ? seen : undo(seen, first, last, fault);
    if (this == BODY) {
      repaired = alignWithShoulders(repaired, LEFT_HIP, LEFT_HIP, RIGHT_SMALL_TOE);
      repaired = alignWithShoulders(repaired, LEFT_EAR, NOSE, MOUTH_RIGHT);
    }
    return repaired;
  }

  private static Observation alignWithShoulders(
      Observation seen, Landmark left, Landmark first, Landmark last) {
    boolean opposed = across(seen, left).angleCos(across(seen, LEFT_SHOULDER)) < OPPOSED;
    return opposed ? undo(seen, first, last, EXCHANGED) : seen;
  }

  private static Observation undo(Observation seen, Landmark first, Landmark last, int fault) {
    float[] points = seen.points().clone();
    float[] pixels = seen.pixels().clone();
    float[] visibility = seen.visibility().clone();
    for (int to = first.ordinal(); to <= last.ordinal(); to++) {
      int from = (fault & EXCHANGED) != 0 ? Landmark.opposite(to) : to;
      System.arraycopy(seen.points(), 3 * from, points, 3 * to, 3);
      System.arraycopy(seen.pixels(), 2 * from, pixels, 2 * to, 2);
      visibility[to] = seen.visibility()[from];
      points[3 * to + 2] *= (fault & MIRRORED) != 0 ? -1 : 1;
    }
    return new Observation(
        seen.timestampUs(),
        seen.camera(),
        seen.layout(),
        seen.origin(),
        seen.depth(),
        points,
        pixels,
        visibility,
        seen.width(),
        seen.height());
  }

  /** NaN where the landmark is missing or only a guess. */
  static Vector3d point(Observation seen, int landmark, Vector3d dest) {
    float[] xyz = seen.points();
    return seen.visibility()[landmark] > ViewSpaceLandmarks.UNSEEN
        ? dest.set(xyz[3 * landmark], xyz[3 * landmark + 1], xyz[3 * landmark + 2])
        : dest.set(Double.NaN);
  }

  static Vector3d middle(Observation seen, Landmark left) {
    Vector3d right = point(seen, Landmark.opposite(left.ordinal()), new Vector3d());
    return point(seen, left.ordinal(), new Vector3d()).add(right).mul(0.5);
  }

  private static Vector3d across(Observation seen, Landmark left) {
    return point(seen, left.ordinal(), new Vector3d())
        .sub(point(seen, left.ordinal() + 1, new Vector3d()));
  }
}
