package org.bonestream.capture.normalize;

import java.io.IOException;
import org.bonestream.capture.Layout;
import org.bonestream.capture.UpAxis;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.joml.Vector3d;

/** Evidence about the units, axes and origin of one camera's world landmarks. */
final class WorldSurvey implements Stateful {
  /** How far the hips get from feet that a script put at the origin, in metres. */
  private static final double SWAY_M = 0.3;

  /** The cosine within which a trunk must stay to overrule a camera's usual y down. */
  private static final double OVERRULING_COSINE = 0.85;

  private static final double UPSIDE_DOWN_COSINE = 0.5;

  /** Real bodies score 0.25 to 0.8 in {@link SourceLandmarks#handedness}. */
  private static final double LEFT_HANDED_BELOW = -0.15;

  private enum WorldMeasure {
    LOG_SIZE,
    UP_X,
    UP_Y,
    UP_Z,
    HANDEDNESS,
    CENTRED,
    ON_THE_SPOT,
    DEPTH_PINNED,
    PICTURE_LIKE
  }

  private final RunningMeans<WorldMeasure> tally = new RunningMeans<>(WorldMeasure.class);

  void add(SourceLandmarks body, Layout layout) {
    double size = body.size(1, 1);
    Vector3d up = body.up();
    Vector3d hips = body.hips();
    tally.add(WorldMeasure.LOG_SIZE, StrictMath.log(size));
    tally.add(WorldMeasure.UP_X, up.x);
    tally.add(WorldMeasure.UP_Y, up.y);
    tally.add(WorldMeasure.UP_Z, up.z);
    tally.add(WorldMeasure.HANDEDNESS, body.handedness());
    tally.add(WorldMeasure.PICTURE_LIKE, body.inPicture(layout));
    if (body.hasZ() && hips.isFinite() && size > 0) {
      double pinned = SourceLandmarks.PINNED_M * size;
      tally.vote(WorldMeasure.CENTRED, hips.length() < pinned);
      int pinnedAxes = 0;
      for (int axis = 0; axis < 3; axis++) {
        pinnedAxes += Math.abs(hips.get(axis)) < pinned / 4 ? 1 : 0;
      }
      tally.vote(WorldMeasure.ON_THE_SPOT, pinnedAxes >= 2);
      tally.vote(WorldMeasure.DEPTH_PINNED, Math.abs(hips.z) < SWAY_M * size);
    }
  }

  /** Whether these are in truth places in a picture. */
  boolean isPicture() {
    return tally.mostly(WorldMeasure.PICTURE_LIKE);
  }

  /** See {@link SourceLandmarks#size}; NaN if no limb was seen. */
  double size() {
    return StrictMath.exp(tally.mean(WorldMeasure.LOG_SIZE));
  }

  /** A walk may start at the origin, so nearly every frame has to agree. */
  boolean isCentred() {
    return tally.mean(WorldMeasure.CENTRED) > 0.9;
  }

  /** Whether a script lifted a centred body off the origin, to stand it on a floor. */
  boolean isLifted() {
    return !isCentred() && tally.mean(WorldMeasure.ON_THE_SPOT) > 0.9;
  }

  /** Whether the hips are far from zero in depth, which no single camera's landmarks are. */
  boolean travelsInDepth() {
    return tally.mean(WorldMeasure.DEPTH_PINNED) < 0.5;
  }

  boolean isLeftHanded() {
    return tally.mean(WorldMeasure.HANDEDNESS) < LEFT_HANDED_BELOW;
  }

  UpAxis up() {
    Vector3d trunk =
        new Vector3d(
            tally.mean(WorldMeasure.UP_X),
            tally.mean(WorldMeasure.UP_Y),
            tally.mean(WorldMeasure.UP_Z));
    if (!trunk.isFinite()) {
      return UpAxis.MINUS_Y;
    }
    if (!isCentred() && travelsInDepth()) {
      return UpAxis.nearest(trunk);
    }
    // One camera's landmarks are y down unless a script turned them: a level trunk is someone who
    // lies or bends.
    if (trunk.z > OVERRULING_COSINE) {
      return UpAxis.Z;
    }
    return trunk.y > UPSIDE_DOWN_COSINE ? UpAxis.Y : UpAxis.MINUS_Y;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    tally.transfer(io);
  }
}
