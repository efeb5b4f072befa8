package org.bonestream.skeleton;

import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * Analytic two-bone inverse kinematics: the law of cosines gives the hinge's angle, and the limb is
 * then aimed at the target. All vectors and rotations are in one world space.
 */
public final class TwoBoneIk {
  private TwoBoneIk() {}

  /**
   * Changes the two world rotations in place, as little as is needed. A target out of reach leaves
   * the limb straight and pointing at it; the caller avoids that where a knee must not snap.
   *
   * @param upperBone from the limb's start to its middle joint, as now posed
   * @param lowerBone from the middle joint to the end, as now posed
   * @param hinge the unit axis about which a positive rotation of the lower bone bends the limb
   * @param target where the end should be, from the limb's start
   */
  public static void reach(
      Vector3dc upperBone,
      Vector3dc lowerBone,
      Vector3dc hinge,
      Vector3dc target,
      Quaterniond upperWorld,
      Quaterniond lowerWorld) {
    // Only the bones' parts in the hinge's plane change the reach when it bends.
    double axialDot = upperBone.dot(hinge) * lowerBone.dot(hinge);
    double cosine = upperBone.dot(lowerBone) - axialDot;
    double sine = upperBone.cross(lowerBone, new Vector3d()).dot(hinge);
    double planar = Math.sqrt(cosine * cosine + sine * sine);
    if (planar < 1e-12 || target.lengthSquared() < 1e-12) {
      return;
    }
    double targetDot =
        (target.lengthSquared() - upperBone.lengthSquared() - lowerBone.lengthSquared()) / 2;
    double bendCosine = Math.max(-1, Math.min(1, (targetDot - axialDot) / planar));
    double bendSine = Math.sqrt(1 - bendCosine * bendCosine);
    // (sin a, 1 + cos a) points along (sin a/2, cos a/2), so no trigonometry is needed.
    double rotationSine = (bendSine * cosine - bendCosine * sine) / planar;
    double w = 1 + (bendCosine * cosine + bendSine * sine) / planar;
    double length = w < 1e-12 ? 1 : rotationSine;
    Quaterniond rotation =
        new Quaterniond(hinge.x() * length, hinge.y() * length, hinge.z() * length, w).normalize();
    Vector3d end = rotation.transform(lowerBone, new Vector3d()).add(upperBone);
    lowerWorld.premul(rotation);
    if (end.lengthSquared() > 1e-12) {
      rotation.rotationTo(end, target);
      upperWorld.premul(rotation).normalize();
      lowerWorld.premul(rotation).normalize();
    }
  }
}
