package org.bonestream.export;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.List;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;

/** Turns takes into files and poses into messages. Immutable, so threads may share one. */
public final class Exporter implements Serializable {
  private static final long serialVersionUID = 1;

  private final ExportSettings settings;

  private Exporter(ExportSettings settings) {
    this.settings = settings;
  }

  /** Reads the files that the settings name. The result needs none of them again. */
  public static Exporter create(ExportSettings settings) {
    return new Exporter(settings);
  }

  public ExportSettings settings() {
    return settings;
  }

  /** The take's files, without the formats that its kind of source cannot give. */
  public List<Output> outputs(Motion motion) {
    return settings.formats().stream()
        .map(Format::named)
        .filter(format -> format.suits(motion))
        .map(format -> new Output(format, this, motion))
        .toList();
  }

  /** What was concluded about the rig, as sentences for the user. */
  public List<String> notes() {
    return List.of();
  }

  /** A writer for the messages of one take. */
  public PoseWriter poseWriter() {
    return new PoseWriter();
  }

  /**
   * A pose on its own. Those of a take go through one {@link #poseWriter}, to plant a rig's feet.
   */
  public byte[] poseMessage(String performer, String take, Pose pose, Skeleton skeleton) {
    return poseWriter().message(performer, take, pose, skeleton);
  }

  void writeJsonLines(Motion motion, OutputStream out) throws IOException {
    PoseMessages messages = new PoseMessages(motion.performer(), motion.take());
    TextBuffer text = new TextBuffer();
    for (Pose pose : motion.poses()) {
      messages.append(pose, text);
      text.put('\n').drainIfLarge(out);
    }
    text.drain(out);
  }

  void writeGlb(Motion motion, OutputStream out) throws IOException {
    GlbWriter.write(motion, out);
  }

  void writeBvh(Motion motion, OutputStream out) throws IOException {
    BvhWriter.write(BvhTree.of(motion.skeleton()), motion, settings.rotationOrder(), out);
  }
}
