package org.bonestream.skeleton;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.math.Quaternions;
import org.bonestream.math.Vectors;
import org.joml.Matrix3d;
import org.joml.Quaterniond;

/**
 * Optional motion that a pose carries beside its 17 bones. The steps of a solve pass parts on
 * without knowing them, and the formats that can hold one ask for it by its class.
 */
public sealed interface PosePart {
  /** The stored form, for the temporary files of an offline solve. */
  Codec<PosePart> CODEC =
      new Codec<>() {
        @Override
        public void write(PosePart part, StateIo io) throws IOException {
          io.text(part.kind().name());
          io.sizedFloats(part.values());
        }

        @Override
        public PosePart read(StateIo io) throws IOException {
          return PartKind.valueOf(io.text("")).of(io.sizedFloats(new float[0]));
        }
      };

  /** One constant for each class of part. */
  enum PartKind {
    IMU_FEATURES,
    ARKIT_ROTATIONS;

    PosePart of(float[] values) {
      return switch (this) {
        case IMU_FEATURES -> new ImuFeatures(values);
        case ARKIT_ROTATIONS -> new ArkitRotations(values);
      };
    }
  }

  PartKind kind();

  /** The part's numbers, which are never changed. */
  float[] values();

  /** The part at a fraction of the way from this one to a later one of its kind. */
  PosePart interpolate(PosePart later, float fraction);

  /**
   * The input that the networks of TransPose (Yi, Zhou and Xu, 2021) take from six inertial
   * sensors.
   *
   * @param values six accelerations, then six row-major rotation matrices
   */
  record ImuFeatures(float[] values) implements PosePart {
    public static final int COUNT = 72;

    private static final int FIRST_MATRIX = 18;
    private static final int MATRIX_SIZE = 9;

    /** Accelerations are interpolated linearly, and rotations along the shorter arc. */
    @Override
    public PosePart interpolate(PosePart later, float fraction) {
      float[] between = Vectors.lerp(values, later.values(), fraction);
      for (int at = FIRST_MATRIX; at < COUNT; at += MATRIX_SIZE) {
        Quaterniond rotation =
            Quaternions.slerp(rotation(values, at), rotation(later.values(), at), fraction);
        new Matrix3d().set(rotation).transpose().get(between, at);
      }
      return new ImuFeatures(between);
    }

    private static Quaterniond rotation(float[] values, int at) {
      // JOML reads an array by columns.
      Matrix3d matrix =
          new Matrix3d().set(Arrays.copyOfRange(values, at, at + MATRIX_SIZE)).transpose();
      return new Quaterniond().setFromNormalized(matrix);
    }

    @Override
    public PartKind kind() {
      return PartKind.IMU_FEATURES;
    }
  }

  /**
   * The rotations of all of {@link ArkitJoints}.
   *
   * @param values x, y, z, w of each joint, relative to its parent
   */
  record ArkitRotations(float[] values) implements PosePart {
    @Override
    public PosePart interpolate(PosePart later, float fraction) {
      float[] between = new float[values.length];
      for (int at = 0; at < values.length; at += 4) {
        Pose.store(
            Quaternions.slerp(rotation(values, at), rotation(later.values(), at), fraction),
            between,
            at / 4);
      }
      return new ArkitRotations(between);
    }

    private static Quaterniond rotation(float[] values, int at) {
      return new Quaterniond(values[at], values[at + 1], values[at + 2], values[at + 3]);
    }

    @Override
    public PartKind kind() {
      return PartKind.ARKIT_ROTATIONS;
    }
  }
}
