package org.bonestream.solve.body.root;

import org.bonestream.math.Ramps;
import org.bonestream.solve.floor.ContactJoint;
import org.joml.Vector3d;

/**
 * Compares how far the legs carry a walker in depth with how far the image says that they went. It
 * looks at each stance of each foot, in which it rests more surely than the other and the body
 * passes over it. The method is our own.
 */
final class StrideLength {
  /** A stance that lasts longer is standing, not walking. */
  private static final double MAX_STANCE_SECONDS = 1.2;

  /** If the image shows this many times the legs' travel, the foot was not at rest. */
  private static final double MAX_TRAVEL_RATIO = 4;

  /** The model doubts every foot that walks in depth, so the threshold is low. */
  private static final double STANCE_LOG_ODDS = -2;

  private static final double MIN_TRAVEL_METERS = 0.2;

  /** The model's steps in depth are too short by this fraction. */
  private static final double SHORTFALL = 0.1;

  /** The errors of a take's and of one stance's ratio. An exact source has 0.3 of them. */
  private static final double LASTING_ERROR = 0.15;

  private static final double STANCE_ERROR = 0.5;

  /** The start and the latest frame of one foot's stance, as depths in level space. */
  private static final class Stance {
    boolean open;
    long startUs;
    long endUs;
    double startRoot;
    double startFoot;
    double imageTravel;
    double legTravel;
  }

  private final Stance[] stances = {new Stance(), new Stance()};
  private double legMeters;
  private double imageMeters;
  private int count;
  private double exactness;

  /** The root is from the camera and the joints are from the root, both in level space. */
  void accept(
      long timestampUs,
      Vector3d root,
      Vector3d[] joints,
      RootEvidence evidence,
      double sourceExactness) {
    exactness = sourceExactness;
    for (int side = 0; side < 2; side++) {
      Stance stance = stances[side];
      double foot = joints[ContactJoint.ALL.get(side).bone].z;
      boolean planted =
          evidence.contacts().restingOnFloor(side)
                  > Math.max(STANCE_LOG_ODDS, evidence.contacts().restingOnFloor(1 - side))
              && !evidence.cut();
      if (planted && !stance.open) {
        stance.startUs = timestampUs;
        stance.startRoot = root.z;
        stance.startFoot = foot;
      }
      if (planted) {
        stance.endUs = timestampUs;
        stance.imageTravel = root.z - stance.startRoot;
        stance.legTravel = stance.startFoot - foot;
      } else if (stance.open) {
        add(stance);
      }
      stance.open = planted;
    }
  }

  /** The legs choose the stances and give the direction, so the image's noise averages out. */
  private void add(Stance stance) {
    double seconds = (stance.endUs - stance.startUs) / 1e6;
    double length = Math.abs(stance.legTravel);
    if (seconds < MAX_STANCE_SECONDS
        && length > MIN_TRAVEL_METERS
        && stance.imageTravel / stance.legTravel < MAX_TRAVEL_RATIO) {
      legMeters += length;
      imageMeters += Math.signum(stance.legTravel) * stance.imageTravel;
      count++;
    }
  }

  /** The logarithm of the legs' travel over the image's. */
  double logRatio() {
    return imageMeters > 0
        ? Ramps.clamp(StrictMath.log(legMeters / imageMeters) + (1 - exactness) * SHORTFALL, 1)
        : 0;
  }

  /** The variance of {@link #logRatio}. */
  double variance() {
    double lasting = LASTING_ERROR * (1 - 0.7 * exactness);
    double each = STANCE_ERROR * (1 - 0.7 * exactness);
    return imageMeters > 0 ? lasting * lasting + each * each / count : 1e9;
  }
}
