package org.bonestream.rig;

import java.io.Serializable;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;

/**
 * The underside of a foot that stands flat and points along +Z. Lengths are metres from the ankle.
 * The proportions and limits here are our own heuristics.
 *
 * @param depth how far the sole is below the ankle
 * @param ball how far ahead of the ankle the toes bend
 * @param tip how far ahead of the ankle the toes end
 * @param halfWidth how far the sole reaches to either side; 0 if unknown
 * @param outline pairs of y and z for the points that can be lowest, without those of the toes
 */
record Sole(double depth, double ball, double tip, double halfWidth, double[] outline)
    implements Serializable {
  /** A typical foot under a shin of this length. */
  static Sole typical(double depth, double shinLength) {
    return flat(depth, 0.26 * shinLength, 0.4 * shinLength);
  }

  static Sole flat(double depth, double ball, double tip) {
    return new Sole(depth, ball, tip, 0, new double[] {-depth, -0.3 * ball, -depth, ball});
  }

  /** How far the lowest point is below the ankle, for a foot with this rotation. */
  double lowestPointDepth(Quaterniondc foot) {
    Vector3d up = foot.transformInverseUnit(new Vector3d(0, 1, 0));
    double lowest = depth / 2;
    for (int i = 0; i < outline.length; i += 2) {
      lowest = Math.max(lowest, -outline[i] * up.y - outline[i + 1] * up.z);
    }
    return lowest + halfWidth * Math.abs(up.x);
  }

  /**
   * Returns the foot's rotation tilted towards level by up to 25 degrees. A foot that is upside
   * down is left as it is.
   */
  static Quaterniond leveled(Quaterniondc foot) {
    Vector3d up = foot.transformInverseUnit(new Vector3d(0, 1, 0));
    double halfGain = 0.5 * Math.max(0, Math.min(1, 3 * up.y));
    up.min(new Vector3d(0.44)).max(new Vector3d(-0.44));
    return new Quaterniond(halfGain * up.z, 0, -halfGain * up.x, 1).normalize().premul(foot);
  }

  /** Returns the approximate angle by which the toes must bend up to stay above the floor. */
  double toeBendRadians(Quaterniondc foot, double ankleHeight) {
    Vector3d up = foot.transformInverseUnit(new Vector3d(0, 1, 0));
    double ballHeight = Math.max(0, ankleHeight - depth * up.y + ball * up.z);
    double bend = 1.1 * (-up.z - ballHeight / (tip - ball));
    // The bend fades out as the foot turns over onto its instep.
    return Math.max(0, Math.min(bend, Math.min(1, 4 * up.y)));
  }
}
