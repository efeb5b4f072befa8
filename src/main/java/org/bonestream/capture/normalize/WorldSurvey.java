package org.bonestream.capture.normalize;

import java.io.IOException;
import org.bonestream.capture.Layout;
import org.bonestream.capture.UpAxis;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.joml.Vector3d;

/**
 * Statistics from which the units, axes and origin of one camera's world landmarks are inferred.
 * The tests and their thresholds are our own heuristics.
 */
final class WorldSurvey implements Stateful {
  /**
   * Hips within this many metres of zero depth are not travelling. It allows for the sway of a body
   * whose feet a script put at the origin.
   */
  private static final double MAX_SWAY_M = 0.3;

  /**
   * The z axis is taken for up, instead of a camera's usual -y, if the mean cosine between it and
   * the trunk is above this.
   */
  private static final double MIN_Z_UP_COSINE = 0.85;

  /** The y axis is taken for up if the mean cosine between it and the trunk is above this. */
  private static final double MIN_Y_UP_COSINE = 0.5;

  /**
   * The axes are left-handed if the mean {@link SourceLandmarks#handedness} is below this. Real
   * bodies in right-handed axes score 0.25 to 0.8.
   */
  private static final double MIN_HANDEDNESS = -0.15;

  /** The order of the constants is the order of the stored state. */
  private enum WorldMeasure {
    LOG_SIZE,
    UP_X,
    UP_Y,
    UP_Z,
    HANDEDNESS,
    HIP_CENTERED,
    IN_PLACE,
    NEAR_ZERO_DEPTH,
    IMAGE_SPACE
  }

  private final RunningMeans<WorldMeasure> means = new RunningMeans<>(WorldMeasure.class);

  void add(SourceLandmarks body, Layout layout) {
    double size = body.unitsPerMeter(1, 1);
    Vector3d up = body.up();
    Vector3d hips = body.hips();
    means.add(WorldMeasure.LOG_SIZE, StrictMath.log(size));
    means.add(WorldMeasure.UP_X, up.x);
    means.add(WorldMeasure.UP_Y, up.y);
    means.add(WorldMeasure.UP_Z, up.z);
    means.add(WorldMeasure.HANDEDNESS, body.handedness());
    means.add(WorldMeasure.IMAGE_SPACE, body.imageSpaceVote(layout));
    if (body.hasZ() && hips.isFinite() && size > 0) {
      double tolerance = SourceLandmarks.ZERO_TOLERANCE_M * size;
      means.vote(WorldMeasure.HIP_CENTERED, hips.length() < tolerance);
      int zeroAxes = 0;
      for (int axis = 0; axis < 3; axis++) {
        zeroAxes += Math.abs(hips.get(axis)) < tolerance / 4 ? 1 : 0;
      }
      means.vote(WorldMeasure.IN_PLACE, zeroAxes >= 2);
      means.vote(WorldMeasure.NEAR_ZERO_DEPTH, Math.abs(hips.z) < MAX_SWAY_M * size);
    }
  }

  /** Whether the supposed world landmarks are in fact image coordinates. */
  boolean isImageSpace() {
    return means.hasMajority(WorldMeasure.IMAGE_SPACE);
  }

  /**
   * The geometric mean of {@link SourceLandmarks#unitsPerMeter} over the frames, or NaN if no limb
   * was visible.
   */
  double unitsPerMeter() {
    return StrictMath.exp(means.mean(WorldMeasure.LOG_SIZE));
  }

  /**
   * Whether the hips stay at the origin. A walk may start there, so nearly every frame has to
   * agree.
   */
  boolean isHipCentered() {
    return means.mean(WorldMeasure.HIP_CENTERED) > 0.9;
  }

  /** Whether a script moved a hip-centred body along one axis, to stand it on a floor. */
  boolean isRaised() {
    return !isHipCentered() && means.mean(WorldMeasure.IN_PLACE) > 0.9;
  }

  /** Whether the hips are far from zero in depth, which no single camera's landmarks are. */
  boolean travelsInDepth() {
    return means.mean(WorldMeasure.NEAR_ZERO_DEPTH) < 0.5;
  }

  boolean isLeftHanded() {
    return means.mean(WorldMeasure.HANDEDNESS) < MIN_HANDEDNESS;
  }

  UpAxis up() {
    Vector3d trunk =
        new Vector3d(
            means.mean(WorldMeasure.UP_X),
            means.mean(WorldMeasure.UP_Y),
            means.mean(WorldMeasure.UP_Z));
    if (!trunk.isFinite()) {
      return UpAxis.MINUS_Y;
    }
    if (!isHipCentered() && travelsInDepth()) {
      return UpAxis.nearest(trunk);
    }
    // One camera's landmarks are y down unless a script rotated them, so a horizontal trunk means
    // that the person lies or bends.
    if (trunk.z > MIN_Z_UP_COSINE) {
      return UpAxis.Z;
    }
    return trunk.y > MIN_Y_UP_COSINE ? UpAxis.Y : UpAxis.MINUS_Y;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    means.transfer(io);
  }
}
