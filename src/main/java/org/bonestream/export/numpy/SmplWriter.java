package org.bonestream.export.numpy;

import java.io.IOException;
import java.io.OutputStream;
import java.time.LocalDateTime;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;

/**
 * Writes a take as SMPL pose parameters in an {@code .npz} (Loper et al., "SMPL: A Skinned
 * Multi-Person Linear Model", 2015), with the array names of the AMASS data set (Mahmood et al.,
 * 2019). SMPL rests in a T-pose with the axes of model space, so local rotations carry over
 * unchanged.
 */
public final class SmplWriter {
  private static final int JOINTS = 24;
  private static final int SHAPE_PARAMETERS = 10;

  /** SMPL's joint for each bone. Its collars, toes and fingers stay at rest. */
  private static final int[] JOINT_OF_BONE = {
    0, 2, 5, 8, 1, 4, 7, 3, 9, 12, 15, 16, 18, 20, 17, 19, 21
  };

  /**
   * SMPL's {@code spine2}, between the spine and the chest. It takes half of the chest's rotation.
   */
  private static final int MIDDLE_SPINE = 6;

  /** The time of each ZIP entry is fixed, so that a take always gives the same bytes. */
  private static final LocalDateTime ENTRY_TIME = LocalDateTime.of(2000, 1, 1, 0, 0);

  private interface NpyEntry {
    void write(OutputStream out) throws IOException;
  }

  private SmplWriter() {}

  /** Leaves the stream open. */
  public static void write(Motion motion, OutputStream out) throws IOException {
    double rate = Math.rint(1e6 / motion.frameSeconds()) / 1e6;
    ZipOutputStream zip = new ZipOutputStream(out);
    store("poses", to -> NpyWriter.rows(motion, 3 * JOINTS, SmplWriter::axisAngles, to), zip);
    store("trans", to -> NpyWriter.rows(motion, 3, Pose::root, to), zip);
    store("mocap_framerate", to -> NpyWriter.scalar(rate, to), zip);
    // Loaders of such files expect a body's shape too, so they get the mean one.
    store("betas", to -> NpyWriter.zeros(SHAPE_PARAMETERS, to), zip);
    store("gender", to -> NpyWriter.string("neutral", to), zip);
    zip.finish();
  }

  private static float[] axisAngles(Pose pose) {
    float[] joints = new float[3 * JOINTS];
    float[] rotations = pose.rotations();
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      double x = rotations[4 * bone];
      double y = rotations[4 * bone + 1];
      double z = rotations[4 * bone + 2];
      double w = rotations[4 * bone + 3];
      double sine = Math.sqrt(x * x + y * y + z * z);
      double scale =
          sine == 0 ? 0 : Math.copySign(2 * StrictMath.atan2(sine, Math.abs(w)) / sine, w);
      for (int axis = 0; axis < 3; axis++) {
        joints[3 * JOINT_OF_BONE[bone] + axis] = (float) (scale * rotations[4 * bone + axis]);
      }
    }
    int chest = 3 * JOINT_OF_BONE[Bone.CHEST.ordinal()];
    for (int axis = 0; axis < 3; axis++) {
      joints[chest + axis] /= 2;
      joints[3 * MIDDLE_SPINE + axis] = joints[chest + axis];
    }
    return joints;
  }

  /** An uncompressed entry states its size and checksum first, so the array is made twice. */
  private static void store(String name, NpyEntry array, ZipOutputStream zip) throws IOException {
    ChecksumStream counter = new ChecksumStream();
    array.write(counter);
    ZipEntry entry = new ZipEntry(name + ".npy");
    entry.setMethod(ZipEntry.STORED);
    entry.setTimeLocal(ENTRY_TIME);
    entry.setSize(counter.size);
    entry.setCrc(counter.checksum.getValue());
    zip.putNextEntry(entry);
    array.write(zip);
    zip.closeEntry();
  }

  /** Discards what is written, and keeps its size and CRC-32. */
  private static final class ChecksumStream extends OutputStream {
    final CRC32 checksum = new CRC32();
    long size;

    @Override
    public void write(int value) {
      checksum.update(value);
      size++;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      checksum.update(bytes, offset, length);
      size += length;
    }
  }
}
