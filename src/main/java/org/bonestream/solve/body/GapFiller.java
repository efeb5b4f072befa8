package org.bonestream.solve.body;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.capture.Layout.Trait;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Bone;
import org.bonestream.solve.body.segment.BoneAxes;
import org.bonestream.solve.body.segment.Segment;
import org.bonestream.solve.body.segment.Segments;
import org.bonestream.solve.body.segment.ViewSpaceLandmarks;
import org.bonestream.solve.floor.UngroundedPose;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Decides how much each axis counts, and what stands in for one that was not seen. In a short gap
 * the stand-in counts for nothing, so the smoother bridges the gap; in a long one it takes over.
 */
final class GapFiller implements Stateful {
  static final double NO_WEIGHT = 1e-7;

  private static final double SHORT_SECONDS = 0.35;
  private static final double LONG_SECONDS = 1.5;
  static final double GUESS_WEIGHT = 0.05;

  /** How much less noise a triangulated limb has than one from a single camera. */
  private static final double TRIANGULATED_TRUST = 1.5;

  /** The most that a bone can be trusted whose depth was only inferred. */
  private static final double LIFTED_CONFIDENCE = 0.45;

  /** Arms that hang at ease, from the T-pose: the sines of half their drop and of half the bend. */
  private static final double HANGING = 0.64;

  private static final double EASY_ELBOW = 0.15;

  /** The segment that shows each bone. */
  private static final Segment[] SHOWN_BY = {
    Segment.HIPS,
    Segment.RIGHT_THIGH,
    Segment.RIGHT_SHIN,
    Segment.RIGHT_SOLE,
    Segment.LEFT_THIGH,
    Segment.LEFT_SHIN,
    Segment.LEFT_SOLE,
    Segment.TRUNK,
    Segment.SHOULDERS,
    Segment.THROAT,
    Segment.THROAT,
    Segment.LEFT_UPPER_ARM,
    Segment.LEFT_FOREARM,
    Segment.LEFT_HAND,
    Segment.RIGHT_UPPER_ARM,
    Segment.RIGHT_FOREARM,
    Segment.RIGHT_HAND
  };

  private static final Vector3d[] AT_EASE = atEase();

  private final double[] unseenSeconds = new double[BoneAxes.COUNT];
  private final Quaterniond heading = new Quaterniond();
  private final Vector3d scratch = new Vector3d();

  GapFiller() {
    Arrays.fill(unseenSeconds, LONG_SECONDS);
  }

  private static Vector3d[] atEase() {
    Quaterniond[] world = new Quaterniond[Bone.COUNT];
    Arrays.setAll(world, bone -> new Quaterniond());
    for (int side = 0; side < 2; side++) {
      int arm = BoneAxes.bone(BoneAxes.arm(side));
      int inwards = 2 * side - 1;
      world[arm].set(0, 0, inwards * HANGING, Math.sqrt(1 - HANGING * HANGING));
      world[arm].mul(0, inwards * EASY_ELBOW, 0, 1, world[arm + 1]).normalize();
      world[arm + 2].set(world[arm + 1]);
    }
    Vector3d[] axes = new Vector3d[BoneAxes.COUNT];
    Arrays.setAll(axes, i -> BoneAxes.turned(i, world[BoneAxes.bone(i)], new Vector3d()));
    return axes;
  }

  /** Fills in the axes of a frame with nobody in it: standing at ease, facing the same way. */
  void fillUnseen(double seconds, BodyEstimate estimate) {
    for (int i = 0; i < BoneAxes.COUNT; i++) {
      estimate.set(i, heading.transformUnit(AT_EASE[i], scratch), weight(i, 0, seconds));
    }
  }

  /** Fills in the axes, which are in the level space, and each bone's confidence. */
  void fill(
      ViewSpaceLandmarks sighting,
      Segments segments,
      Vector3d[] axes,
      double seconds,
      BodyEstimate estimate) {
    face(axes[BoneAxes.HIPS + 1]);
    double legs =
        Math.max(segments.weight(Segment.LEFT_THIGH), segments.weight(Segment.RIGHT_THIGH));
    for (int i = BoneAxes.leg(0); legs < 1 && i < BoneAxes.COUNT; i++) {
      axes[i].lerp(heading.transformUnit(AT_EASE[i], scratch), 1 - legs);
    }
    for (int side = 0; side < 2; side++) {
      // Legs at rest go where the body goes, and must not be locked to the floor.
      estimate.planted[side] -= (1 - legs) * UngroundedPose.SURE;
    }
    estimate.twistless = sighting.layout.has(Trait.NO_TWIST);
    for (int i = 0; i < BoneAxes.COUNT; i++) {
      double trust = i < BoneAxes.LIMBS ? 1 : segments.trust[leading(i).ordinal()];
      boolean sharp = sighting.depth == Depth.TRIANGULATED && BoneAxes.isLong(i);
      estimate.set(i, axes[i], weight(i, sharp ? TRIANGULATED_TRUST * trust : trust, seconds));
    }
    double most = sighting.depth == Depth.LIFTED ? LIFTED_CONFIDENCE : 1;
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      estimate.confidence[bone] =
          (float) Math.min(most, segments.visibility[SHOWN_BY[bone].ordinal()]);
    }
  }

  /** Takes the heading from the hips' left, unless that points up or down. */
  private void face(Vector3d left) {
    double level = Math.sqrt(left.x * left.x + left.z * left.z);
    if (level > 0.3) {
      heading.set(0, -left.z, 0, level + left.x);
      if (heading.lengthSquared() < 1e-12) {
        heading.set(0, 1, 0, 0);
      }
      heading.normalize();
    }
  }

  /** The segment without which a limb's axis is a guess. A hand or foot follows the bone above. */
  private static Segment leading(int axis) {
    int part = (axis - BoneAxes.LIMBS) % BoneAxes.PER_LIMB;
    return SHOWN_BY[BoneAxes.bone(axis - part) + (part == BoneAxes.UPPER ? 0 : 1)];
  }

  private double weight(int axis, double trust, double seconds) {
    unseenSeconds[axis] = trust > 0 ? 0 : Math.min(unseenSeconds[axis] + seconds, LONG_SECONDS);
    double guess = Ramps.ramp(unseenSeconds[axis], SHORT_SECONDS, LONG_SECONDS);
    return NO_WEIGHT + trust * trust + GUESS_WEIGHT * guess * guess * guess * guess;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(unseenSeconds);
    heading.set(0, io.number(heading.y), 0, io.number(heading.w));
  }
}
