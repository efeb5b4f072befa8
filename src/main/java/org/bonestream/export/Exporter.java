package org.bonestream.export;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import org.bonestream.export.text.TextBuffer;
import org.bonestream.rig.OffsetHierarchy;
import org.bonestream.rig.Rig;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.jspecify.annotations.Nullable;

/** Writes takes as files and poses as messages. It is immutable, so threads may share one. */
public final class Exporter implements Serializable {
  private static final long serialVersionUID = 1;

  private final ExportSettings settings;
  private final @Nullable Rig rig;

  private Exporter(ExportSettings settings, @Nullable Rig rig) {
    this.settings = settings;
    this.rig = rig;
  }

  /** Reads the files that the settings name. The result needs none of them again. */
  public static Exporter create(ExportSettings settings) {
    Path map = settings.rigMap().isEmpty() ? null : Path.of(settings.rigMap());
    return new Exporter(
        settings, settings.rig().isEmpty() ? null : Rig.load(Path.of(settings.rig()), map));
  }

  public ExportSettings settings() {
    return settings;
  }

  /** Returns the formats of the settings that a source of this layout can give. */
  public List<OutputFormat> formats(String layout) {
    return settings.formats().stream()
        .map(OutputFormat::named)
        .filter(format -> format.supports(layout))
        .toList();
  }

  /** Returns the files of motion whose frames are not at hand. */
  public List<OutputFile> outputs(Motion motion) {
    return formats(motion.layout()).stream()
        .map(format -> new OutputFile(format, this, motion, TakeSource.none()))
        .toList();
  }

  /** Returns what was inferred about the rig, as sentences for the user. */
  public List<String> notes() {
    return rig == null
        ? List.of()
        : rig.notes().stream().map(note -> settings.rig() + ": " + note).toList();
  }

  /**
   * Returns a writer for the messages of one take. Use one for the whole take, because it carries
   * the state of a rig's foot locks.
   */
  public PoseWriter poseWriter() {
    return new PoseWriter(settings, rig);
  }

  void writeJsonLines(Motion motion, OutputStream out) throws IOException {
    PoseWriter writer = poseWriter();
    TextBuffer text = new TextBuffer();
    for (Pose pose : motion.poses()) {
      writer.append(motion.performer(), motion.take(), pose, motion.skeleton(), text);
      text.put('\n').drainIfLarge(out);
    }
    text.drain(out);
  }

  void writeGlb(Motion motion, OutputStream out) throws IOException {
    if (rig == null) {
      GlbWriter.write(motion, out);
    } else {
      GlbWriter.write(rig, motion, out);
    }
  }

  void writeBvh(Motion motion, OutputStream out) throws IOException {
    Skeleton skeleton = motion.skeleton();
    if (rig == null) {
      BvhWriter.write(
          BvhTree.builtIn(skeleton),
          motion,
          KeyframeSource.BUILT_IN,
          settings.rotationOrder(),
          out);
    } else {
      OffsetHierarchy hierarchy = new OffsetHierarchy(rig);
      BvhWriter.write(
          BvhTree.of(rig, hierarchy),
          motion,
          KeyframeSource.offsetHierarchy(rig, hierarchy, skeleton),
          settings.rotationOrder(),
          out);
    }
  }

  void writeArkitBvh(Motion motion, OutputStream out) throws IOException {
    Skeleton skeleton = motion.skeleton();
    BvhWriter.write(
        BvhTree.arkit(skeleton),
        motion,
        KeyframeSource.arkit(skeleton),
        settings.rotationOrder(),
        out);
  }
}
