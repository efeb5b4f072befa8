package org.bonestream.skeleton;

import java.io.IOException;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;

/**
 * A body at one moment. Its arrays are never changed once it is built, and hold no NaN.
 *
 * @param timestampUs on the performer's own clock
 * @param root the middle of the hips in model space, metres, with the floor at y = 0
 * @param rotations x, y, z, w of each bone, relative to its parent
 * @param confidence 0 to 1 for each bone; under {@link #MEASURED} where it was held or guessed
 * @param contacts {@link #LEFT_FOOT_DOWN} and {@link #RIGHT_FOOT_DOWN}, or-ed together
 * @param sourceData what only one kind of source has, for the formats that ask for it: the 72
 *     features of inertial sensors, or ARKit's 91 rotations. Usually empty.
 */
public record Pose(
    long timestampUs,
    float[] root,
    float[] rotations,
    float[] confidence,
    int contacts,
    float[] sourceData) {
  public static final int LEFT_FOOT_DOWN = 1;
  public static final int RIGHT_FOOT_DOWN = 2;

  /** The lowest confidence of a bone that was really seen. */
  public static final float MEASURED = 0.5f;

  public static final float[] NO_SOURCE_DATA = {};

  public static final Codec<Pose> CODEC =
      new Codec<>() {
        @Override
        public void write(Pose pose, StateIo io) throws IOException {
          io.longInteger(pose.timestampUs);
          io.sizedFloats(pose.root);
          io.sizedFloats(pose.rotations);
          io.sizedFloats(pose.confidence);
          io.integer(pose.contacts);
          io.sizedFloats(pose.sourceData);
        }

        @Override
        public Pose read(StateIo io) throws IOException {
          float[] none = NO_SOURCE_DATA;
          return new Pose(
              io.longInteger(0),
              io.sizedFloats(none),
              io.sizedFloats(none),
              io.sizedFloats(none),
              io.integer(0),
              io.sizedFloats(none));
        }
      };

  /** The T-pose at the origin, with no confidence in any bone. */
  public static Pose rest(long timestampUs, Skeleton skeleton) {
    float[] rotations = new float[4 * Bone.COUNT];
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      rotations[4 * bone + 3] = 1;
    }
    float[] root = {0, (float) skeleton.rest()[1], 0};
    return new Pose(timestampUs, root, rotations, new float[Bone.COUNT], 0, NO_SOURCE_DATA);
  }

  /** Turns 17 world rotations into the array that {@link #rotations} holds. */
  public static float[] localRotations(Quaterniondc[] world) {
    float[] rotations = new float[4 * Bone.COUNT];
    Quaterniond local = new Quaterniond();
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      int parent = Bone.ALL.get(bone).parent();
      if (parent < 0) {
        local.set(world[bone]);
      } else {
        world[parent].conjugate(local).mul(world[bone]);
      }
      store(local.normalize(), rotations, bone);
    }
    return rotations;
  }

  public static void store(Quaterniondc rotation, float[] rotations, int bone) {
    rotations[4 * bone] = (float) rotation.x();
    rotations[4 * bone + 1] = (float) rotation.y();
    rotations[4 * bone + 2] = (float) rotation.z();
    rotations[4 * bone + 3] = (float) rotation.w();
  }

  public Quaterniond rotation(int bone, Quaterniond dest) {
    int at = 4 * bone;
    return dest.set(rotations[at], rotations[at + 1], rotations[at + 2], rotations[at + 3]);
  }

  /** Each bone's rotation from the T-pose, in model space. */
  public Quaterniond[] worldRotations() {
    Quaterniond[] world = new Quaterniond[Bone.COUNT];
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      world[bone] = rotation(bone, new Quaterniond());
      if (bone > 0) {
        world[bone].premul(world[Bone.ALL.get(bone).parent()]);
      }
    }
    return world;
  }

  public Pose at(long newTimestampUs) {
    return new Pose(newTimestampUs, root, rotations, confidence, contacts, sourceData);
  }
}
