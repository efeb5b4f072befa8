package org.bonestream.rig;

import java.io.Serializable;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;

/**
 * The underside of a foot that stands flat and points along +Z, from its ankle.
 *
 * @param depth how far below the ankle it is
 * @param ball how far ahead the toes bend; likewise {@code tip}, where they end
 * @param edge how far it reaches to either side; 0 if unknown
 * @param outline y and z of the points that can be lowest, but for those of the toes
 */
record Sole(double depth, double ball, double tip, double edge, double[] outline)
    implements Serializable {
  /** A typical foot under a shin of this length. */
  static Sole typical(double depth, double shin) {
    return flat(depth, 0.26 * shin, 0.4 * shin);
  }

  static Sole flat(double depth, double ball, double tip) {
    return new Sole(depth, ball, tip, 0, new double[] {-depth, -0.3 * ball, -depth, ball});
  }

  /** How far the lowest point is below the ankle, for a foot with this rotation. */
  double drop(Quaterniondc foot) {
    Vector3d up = foot.transformInverseUnit(new Vector3d(0, 1, 0));
    double drop = depth / 2;
    for (int at = 0; at < outline.length; at += 2) {
      drop = Math.max(drop, -outline[at] * up.y - outline[at + 1] * up.z);
    }
    return drop + edge * Math.abs(up.x);
  }

  /** The same foot, tipped back towards level by up to 25 degrees, unless it is upside down. */
  static Quaterniond flatter(Quaterniondc foot) {
    Vector3d up = foot.transformInverseUnit(new Vector3d(0, 1, 0));
    double half = 0.5 * Math.max(0, Math.min(1, 3 * up.y));
    up.min(new Vector3d(0.44)).max(new Vector3d(-0.44));
    return new Quaterniond(half * up.z, 0, -half * up.x, 1).normalize().premul(foot);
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
