package org.bonestream.rig;

import java.io.Serializable;
import org.joml.Quaterniondc;
import org.joml.Vector3d;

/**
 * The underside of a foot that stands flat and points along +Z, from its ankle.
 *
 * @param depth how far below the ankle it is
 * @param heel where the heel is along it, which is negative; likewise {@code ball} and {@code tip}
 */
record Sole(double depth, double heel, double ball, double tip) implements Serializable {
  /** A typical foot under a shin of this length. */
  static Sole typical(double depth, double shin) {
    return new Sole(depth, -0.08 * shin, 0.26 * shin, 0.4 * shin);
  }

  /** How far the lower of heel and ball is below the ankle, for a foot with this rotation. */
  double drop(Quaterniondc foot) {
    Vector3d up = foot.transformInverseUnit(new Vector3d(0, 1, 0));
    return Math.max(depth * up.y - Math.min(heel * up.z, ball * up.z), depth / 2);
  }

  /** How far toes must bend up to stay above the floor, in about radians. */
  double toeLift(Quaterniondc foot, double ankleHeight) {
    Vector3d up = foot.transformInverseUnit(new Vector3d(0, 1, 0));
    double ballHeight = Math.max(0, ankleHeight - depth * up.y + ball * up.z);
    double lift = 1.1 * (-up.z - ballHeight / (tip - ball));
    // A foot that lies on its instep has no use for it.
    return Math.max(0, Math.min(lift, Math.min(1, 4 * up.y)));
  }
}
