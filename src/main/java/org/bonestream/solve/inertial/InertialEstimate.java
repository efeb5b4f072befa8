package org.bonestream.solve.inertial;

import org.bonestream.skeleton.Bone;
import org.joml.Quaterniond;

/**
 * What the network made of one sample.
 *
 * @param sensors the six orientations, with stand-ins for those that dropped out
 * @param code as {@link BodyCoding} reads it
 */
record InertialEstimate(PendingFrame sample, Quaterniond[] sensors, float[] code) {
  private static final float WORN = 0.95f;

  /** One joint from a sensor, and tied to it. Under {@code Pose.MEASURED}, like all that follow. */
  private static final float INFERRED = 0.45f;

  /** Hands and feet, which can turn without moving a sensor. */
  private static final float GUESSED = 0.3f;

  /** What is left of a bone's confidence when its sensor is lost. */
  private static final float LOST_SHARE = 0.2f;

  long timestampUs() {
    return sample.timestampUs();
  }

  /** The log odds that a foot, 0 for the left, stays over one spot of the floor. */
  double planted(int foot) {
    return code[BodyCoding.PLANTED + foot];
  }

  InertialEstimate with(float[] newCode) {
    return new InertialEstimate(sample, sensors, newCode);
  }

  float[] confidence() {
    float[] confidence = new float[Bone.COUNT];
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      int bone = Sensor.bone(sensor);
      confidence[bone] = WORN * share(sensor);
      if (sensor < Sensor.LIMBS) {
        confidence[bone - 1] = INFERRED * share(sensor);
        confidence[bone + 1] = GUESSED * share(sensor);
      }
    }
    for (int bone = Bone.SPINE.ordinal(); bone <= Bone.NECK.ordinal(); bone++) {
      confidence[bone] = INFERRED * (share(Sensor.ROOT) + share(Sensor.HEAD.ordinal())) / 2;
    }
    return confidence;
  }

  private float share(int sensor) {
    float trust = sample.lacks(sensor) ? 0 : sample.trust()[sensor];
    return LOST_SHARE + (1 - LOST_SHARE) * trust;
  }
}
