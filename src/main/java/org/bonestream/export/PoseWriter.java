package org.bonestream.export;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.export.text.TextBuffer;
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

  /** The rig's quaternions in the previous message, whose hemispheres the next ones keep. */
  private final float[] previousRotations;

  PoseWriter(ExportSettings settings, @Nullable Rig rig) {
    this.settings = settings;
    this.rig = rig;
    retargeter = rig == null ? null : new Retargeter(rig);
    previousRotations = new float[rig == null ? 0 : 4 * rig.rotatedNodes().length];
  }

  /** One pose as UTF-8 JSON, with no line break. */
  public byte[] message(String performer, String take, Pose pose, Skeleton skeleton) {
    TextBuffer text = new TextBuffer(1024);
    append(performer, take, pose, skeleton, text);
    return text.toBytes();
  }

  void append(String performer, String take, Pose pose, Skeleton skeleton, TextBuffer text) {
    PoseMessages.appendRequiredFields(performer, take, pose, text);
    PoseMessages.appendOptionalFields(settings.poseFields(), pose, skeleton, text);
    if (rig != null && retargeter != null) {
      RigPose rigPose = retargeter.retarget(pose, skeleton);
      int[] rotatedNodes = rig.rotatedNodes();
      float[] rotations = new float[previousRotations.length];
      for (int i = 0; i < rotatedNodes.length; i++) {
        Pose.store(rigPose.rotation(rotatedNodes[i], settings.rotationSpace()), rotations, i);
      }
      KeyframeSource.makeContinuous(rotations, previousRotations);
      PoseMessages.appendRig(rig, rigPose, rotations, settings, text);
    }
    text.put('}');
  }

  /** A job may resume with another rig or none, so state is kept only for the rig that made it. */
  @Override
  public void transfer(StateIo io) throws IOException {
    io.versioned("the pose writer", 2, this::transferFields);
  }

  private void transferFields(StateIo io) throws IOException {
    float[] savedRotations = io.sizedFloats(previousRotations);
    byte[] retargeterState = io.bytes(retargeter == null ? new byte[0] : StateIo.save(retargeter));
    long fingerprint = rig == null ? 0 : rig.fingerprint();
    // Version 1 does not say which rig it is for.
    boolean sameRig = io.since(2) && io.longInteger(fingerprint) == fingerprint;
    if (io.isReading() && retargeter != null && sameRig) {
      System.arraycopy(savedRotations, 0, previousRotations, 0, previousRotations.length);
      StateIo.restore(retargeter, retargeterState);
    }
  }
}
