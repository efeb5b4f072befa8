package org.bonestream.export;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.rig.Retargeter;
import org.bonestream.rig.Rig;
import org.bonestream.rig.RigPose;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.jspecify.annotations.Nullable;

/** Writes the poses of one take, in order, as messages. */
public final class PoseWriter implements Stateful {
  private final ExportSettings settings;
  private final @Nullable Rig rig;
  private final @Nullable Retargeter retargeter;

  /** The rig's rotations in the last message, whose signs the next ones follow. */
  private final float[] before;

  PoseWriter(ExportSettings settings, @Nullable Rig rig) {
    this.settings = settings;
    this.rig = rig;
    retargeter = rig == null ? null : new Retargeter(rig);
    before = new float[rig == null ? 0 : 4 * rig.turned().length];
  }

  /** One pose as UTF-8 JSON, with no line break. */
  public byte[] message(String performer, String take, Pose pose, Skeleton skeleton) {
    TextBuffer text = new TextBuffer(1024);
    append(performer, take, pose, skeleton, text);
    return text.toBytes();
  }

  void append(String performer, String take, Pose pose, Skeleton skeleton, TextBuffer text) {
    PoseMessages.plain(performer, take, pose, text);
    PoseMessages.extras(settings.poseFields(), pose, skeleton, text);
    if (rig != null && retargeter != null) {
      RigPose posed = retargeter.next(pose, skeleton);
      int[] turned = rig.turned();
      float[] rotations = new float[before.length];
      for (int i = 0; i < turned.length; i++) {
        Pose.store(posed.rotation(turned[i], settings.rotationSpace()), rotations, i);
      }
      KeyframeSource.follow(rotations, before);
      PoseMessages.rig(rig, posed, rotations, settings, text);
    }
    text.put('}');
  }

  /** A job may resume with another rig or none, so a rig's state is kept only where it fits. */
  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("the pose writer", 1);
    float[] signs = io.sizedFloats(before);
    byte[] feet = io.bytes(retargeter == null ? new byte[0] : StateIo.save(retargeter));
    if (io.isReading() && retargeter != null && signs.length == before.length) {
      System.arraycopy(signs, 0, before, 0, before.length);
      StateIo.restore(retargeter, feet);
    }
  }
}
