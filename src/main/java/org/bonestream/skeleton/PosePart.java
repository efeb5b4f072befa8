package org.bonestream.skeleton;

import java.io.IOException;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.math.Vectors;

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

  /**
   * The part between this one and a later one of its kind. By default each number is interpolated
   * linearly.
   */
  default PosePart interpolate(PosePart later, float fraction) {
    return kind().of(Vectors.lerp(values(), later.values(), fraction));
  }

  /**
   * The input that the networks of TransPose (Yi, Zhou and Xu, 2021) take from six inertial
   * sensors.
   *
   * @param values six accelerations, then six row-major rotation matrices
   */
  record ImuFeatures(float[] values) implements PosePart {
    public static final int COUNT = 72;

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
    public PartKind kind() {
      return PartKind.ARKIT_ROTATIONS;
    }
  }
}
