package org.bonestream.skeleton;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;

/**
 * A body at one time. Its arrays are never changed once it is built, and hold no NaN.
 *
 * @param timestampUs microseconds on the performer's own clock
 * @param root the middle of the hips in model space, in metres, with the floor at y = 0
 * @param rotations the quaternion x, y, z, w of each bone, relative to its parent
 * @param confidence 0 to 1 for each bone; under {@link #MIN_MEASURED_CONFIDENCE} where it was held
 *     or guessed
 * @param contacts a bit mask of {@link #LEFT_FOOT_DOWN} and {@link #RIGHT_FOOT_DOWN}
 * @param parts optional motion, at most one of each kind. Copy a pose with its {@code with}
 *     methods, which keep them.
 */
public record Pose(
    long timestampUs,
    float[] root,
    float[] rotations,
    float[] confidence,
    int contacts,
    List<PosePart> parts) {
  public static final int LEFT_FOOT_DOWN = 1;
  public static final int RIGHT_FOOT_DOWN = 2;

  /** The lowest confidence of a bone that was really seen. */
  public static final float MIN_MEASURED_CONFIDENCE = 0.5f;

  public static final Codec<Pose> CODEC =
      new Codec<>() {
        @Override
        public void write(Pose pose, StateIo io) throws IOException {
          io.longInteger(pose.timestampUs);
          io.sizedFloats(pose.root);
          io.sizedFloats(pose.rotations);
          io.sizedFloats(pose.confidence);
          io.integer(pose.contacts);
          io.values(pose.parts, PosePart.CODEC);
        }

        @Override
        public Pose read(StateIo io) throws IOException {
          float[] none = {};
          Pose body =
              new Pose(
                  io.longInteger(0),
                  io.sizedFloats(none),
                  io.sizedFloats(none),
                  io.sizedFloats(none),
                  io.integer(0));
          List<PosePart> parts = new ArrayList<>();
          io.values(parts, PosePart.CODEC);
          return body.withParts(parts);
        }
      };

  /** A pose with no optional parts. */
  public Pose(long timestampUs, float[] root, float[] rotations, float[] confidence, int contacts) {
    this(timestampUs, root, rotations, confidence, contacts, List.of());
  }

  /** The T-pose at the origin, with no confidence in any bone. */
  public static Pose rest(long timestampUs, Skeleton skeleton) {
    float[] rotations = new float[4 * Bone.COUNT];
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      rotations[4 * bone + 3] = 1;
    }
    float[] root = {0, (float) skeleton.rest()[1], 0};
    return new Pose(timestampUs, root, rotations, new float[Bone.COUNT], 0);
  }

  /** Converts 17 world rotations to the array that {@link #rotations} holds. */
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

  /** Writes a quaternion as x, y, z, w into the slot of one bone. */
  public static void store(Quaterniondc rotation, float[] rotations, int bone) {
    rotations[4 * bone] = (float) rotation.x();
    rotations[4 * bone + 1] = (float) rotation.y();
    rotations[4 * bone + 2] = (float) rotation.z();
    rotations[4 * bone + 3] = (float) rotation.w();
  }

  /** A bone's rotation relative to its parent. */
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

  public Pose withTimestamp(long newTimestampUs) {
    return new Pose(newTimestampUs, root, rotations, confidence, contacts, parts);
  }

  public Pose withRoot(float[] newRoot) {
    return new Pose(timestampUs, newRoot, rotations, confidence, contacts, parts);
  }

  public Pose withRotations(float[] newRotations) {
    return new Pose(timestampUs, root, newRotations, confidence, contacts, parts);
  }

  public Pose withContacts(int newContacts) {
    return new Pose(timestampUs, root, rotations, confidence, newContacts, parts);
  }

  public Pose withParts(List<PosePart> newParts) {
    return new Pose(timestampUs, root, rotations, confidence, contacts, List.copyOf(newParts));
  }

  /** The part of this class, if the pose has one. */
  public <T extends PosePart> Optional<T> part(Class<T> type) {
    for (PosePart part : parts) {
      if (type.isInstance(part)) {
        return Optional.of(type.cast(part));
      }
    }
    return Optional.empty();
  }
}
