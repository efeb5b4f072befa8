package org.bonestream.solve.floor;

import java.io.IOException;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;
import org.bonestream.filter.Ease;
import org.bonestream.filter.Vectors;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** Holds one ankle over its spot while the foot is planted, and lets go of it gently. */
final class FootLock implements Stateful {
  /** A foot that strays farther than this many metres drags its spot along. */
  private static final double LEASH = 0.15;

  /** How long a correction takes to come and go, in seconds. */
  static final double FADE_SECONDS = 0.12;

  /** The most that a planted foot is raised or lowered to meet the floor, in metres. */
  private static final double STEP = 0.08;

  private final int side;
  private final Vector3d spot = new Vector3d();
  private final Vector3d correction = new Vector3d();
  private boolean held;

  FootLock(int side) {
    this.side = side;
  }

  boolean isHeld() {
    return held;
  }

  /** Chooses where the foot is about to stand. Without this, it stands where it comes down. */
  void holdAt(Vector3dc place) {
    spot.set(place);
    held = true;
  }

  /** Fills in the leg's correction. */
  void follow(Stance stance) {
    Leg leg = stance.legs[side];
    double fade = Ease.share(stance.seconds, FADE_SECONDS);
    if (leg.planted) {
      Vector3d ankle = stance.placed.add(leg.ankle, new Vector3d());
      if (!held) {
        spot.set(ankle).fma(1 - fade, correction);
      }
      double toFloor = Ease.within(leg.soleDepth - ankle.y, STEP);
      double rise = correction.y + fade * (toFloor - correction.y);
      correction.set(spot.x - ankle.x, 0, spot.z - ankle.z);
      if (correction.lengthSquared() > LEASH * LEASH) {
        spot.set(ankle).add(correction.normalize(LEASH));
      }
      correction.y = rise;
    } else {
      correction.mul(1 - fade);
    }
    held = leg.planted;
    leg.correction.set(correction);
  }

  void cut() {
    held = false;
    correction.zero();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, spot, correction);
    held = io.flag(held);
  }
}
