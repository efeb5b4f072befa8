package org.bonestream.solve.inertial;

import org.bonestream.skeleton.Bone;
import org.joml.Quaterniond;

/**
 * The network's result for one frame.
 *
 * @param sensors the six orientations in model space, with substitutes for those that dropped out
 * @param outputs laid out as in {@link InertialOutputs}
 */
record InertialEstimate(PendingFrame frame, Quaterniond[] sensors, float[] outputs) {
  /** The confidence of a bone that carries a sensor. */
  private static final float SENSOR_CONFIDENCE = 0.95f;

  /** The confidence of a bone that a nearby sensor constrains. It does not count as measured. */
  private static final float INFERRED_CONFIDENCE = 0.45f;

  /** The confidence of hands and feet, which can rotate without moving a sensor. */
  private static final float GUESSED_CONFIDENCE = 0.3f;

  /** The fraction of a bone's confidence that is left when its sensor is lost. */
  private static final float LOST_FRACTION = 0.2f;

  long timestampUs() {
    return frame.timestampUs();
  }

  /** The log odds that a foot is planted. Foot 0 is the left. */
  double contactLogOdds(int foot) {
    return outputs[InertialOutputs.PLANTED + foot];
  }

  InertialEstimate withOutputs(float[] newOutputs) {
    return new InertialEstimate(frame, sensors, newOutputs);
  }

  float[] confidence() {
    float[] confidence = new float[Bone.COUNT];
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      int bone = Sensor.bone(sensor);
      confidence[bone] = SENSOR_CONFIDENCE * dropoutFactor(sensor);
      if (sensor < Sensor.LIMBS) {
        confidence[bone - 1] = INFERRED_CONFIDENCE * dropoutFactor(sensor);
        confidence[bone + 1] = GUESSED_CONFIDENCE * dropoutFactor(sensor);
      }
    }
    for (int bone = Bone.SPINE.ordinal(); bone <= Bone.NECK.ordinal(); bone++) {
      confidence[bone] =
          INFERRED_CONFIDENCE
              * (dropoutFactor(Sensor.ROOT) + dropoutFactor(Sensor.HEAD.ordinal()))
              / 2;
    }
    return confidence;
  }

  private float dropoutFactor(int sensor) {
    float reliability = frame.isMissing(sensor) ? 0 : frame.reliability()[sensor];
    return LOST_FRACTION + (1 - LOST_FRACTION) * reliability;
  }
}
