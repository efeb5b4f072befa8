package org.bonestream.train;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.SyntheticMotion;
import org.bonestream.solve.TruePose;
import org.bonestream.train.motion.MotionLibrary;
import org.joml.Quaterniond;

/** A small motion library of {@link SyntheticMotion}, in the files that {@code train} reads. */
public final class SyntheticLibrary {
  private SyntheticLibrary() {}

  /**
   * Writes three trials of person {@code 01} and one of person {@code 02}, and returns the folder.
   */
  public static Path write(Path folder) throws IOException {
    double[] rest = TruePose.BODY.rest();
    double[][] joints = new double[Bone.COUNT][];
    Arrays.setAll(joints, bone -> Arrays.copyOfRange(rest, 3 * bone, 3 * bone + 3));
    new ObjectMapper().writeValue(folder.resolve("rest.json").toFile(), joints);
    Files.write(folder.resolve("01_walk.npy"), npy(SyntheticMotion.WALK));
    Files.write(folder.resolve("01_punch.npy"), npy(SyntheticMotion.PUNCH));
    Files.write(folder.resolve("01_squat.npy"), npy(SyntheticMotion.SQUAT));
    Files.write(folder.resolve("02_wave.npy"), npy(SyntheticMotion.WAVE));
    return folder;
  }

  private static byte[] npy(SyntheticMotion motion) {
    List<Pose> poses = motion.poses(MotionLibrary.FRAMES_PER_SECOND);
    String dictionary =
        "{'descr': '<f4', 'fortran_order': False, 'shape': (" + poses.size() + ", 71), }";
    String header = dictionary + " ".repeat(117 - dictionary.length()) + "\n";
    ByteBuffer file =
        ByteBuffer.allocate(128 + poses.size() * 71 * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    file.put((byte) 0x93).put("NUMPY".getBytes(StandardCharsets.US_ASCII)).put(new byte[] {1, 0});
    file.putShort((short) header.length()).put(header.getBytes(StandardCharsets.US_ASCII));
    for (Pose pose : poses) {
      put(file, pose.root()[0], pose.root()[1], pose.root()[2]);
      for (Quaterniond rotation : pose.worldRotations()) {
        put(file, rotation.x, rotation.y, rotation.z, rotation.w);
      }
    }
    return file.array();
  }

  /** Rounds each value, so that the files do not depend on the last bit of a JVM's sine. */
  private static void put(ByteBuffer file, double... values) {
    for (double value : values) {
      file.putFloat((float) (Math.round(value * 1e5) / 1e5));
    }
  }
}
