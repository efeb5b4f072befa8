package org.bonestream.export;

import java.io.IOException;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;

/** Writes the poses of one take, in order, as messages. */
public final class PoseWriter implements Stateful {
  PoseWriter() {}

  /** One pose as UTF-8 JSON, with no line break. */
  public byte[] message(String performer, String take, Pose pose, Skeleton skeleton) {
    TextBuffer text = new TextBuffer(1024);
    new PoseMessages(performer, take).append(pose, text);
    return text.toBytes();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("the pose writer", 1);
  }
}
