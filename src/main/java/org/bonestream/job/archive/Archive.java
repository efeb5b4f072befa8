package org.bonestream.job.archive;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.core.fs.Path;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.export.Exporter;
import org.bonestream.export.OutputFile;
import org.bonestream.message.FrameWriter;
import org.bonestream.message.TakeRecord;
import org.bonestream.skeleton.Motion;
import org.bonestream.solve.SolveConfig;
import org.bonestream.solve.SolvedTake;
import org.bonestream.take.Digest;
import org.bonestream.take.TakeNames;

/**
 * Solves ended takes and writes their files. Doing so twice for one take changes nothing.
 *
 * @param durable whether the input may be gone afterwards. Files are then synced to disk, and the
 *     frames of a take that cannot be solved are kept.
 * @param known the names that an earlier conversion gave, by {@link Published#identity}. Those
 *     files are the same take, and may be replaced.
 */
public record Archive(
    Path folder,
    Staging staging,
    SolveConfig solveConfig,
    Exporter exporter,
    boolean durable,
    Map<String, String> known)
    implements Serializable {
  private static final String UNSOLVED_SUFFIX = ".frames.jsonl";

  /** A take's record, and a hash of its performer, name and frames. */
  public record Published(TakeRecord take, String identity) {}

  /**
   * Writes a take's files.
   *
   * @param skipLostChunks whether to go on without staged frames that are gone
   * @throws IOException if trying again later may help
   * @throws BadInputException if the take cannot be solved
   */
  public Published publish(EndedTake ended, boolean skipLostChunks) throws IOException {
    try (TakeFrames take = new TakeFrames()) {
      take.merge(staging.chunks(ended.staged), ended.tail, skipLostChunks);
      if (take.frames.size() == 0) {
        throw new BadInputException("all its staged frames are gone");
      }
      Frame first = take.frames.iterator().next();
      String name = TakeNames.of(ended.name, first);
      Digest identity = take.digest.add(first.performer()).add(name);
      try (SolvedTake solved = new SolvedTake(take.frames, name, solveConfig)) {
        return write(ended, take, solved, identity);
      } catch (UncheckedIOException e) {
        throw e;
      } catch (RuntimeException e) {
        String cause =
            e instanceof BadInputException ? String.valueOf(e.getMessage()) : e.toString();
        String kept =
            durable ? "; its frames are in " + keepFrames(ended, take, unique(name, identity)) : "";
        throw new BadInputException(cause + kept, e);
      }
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private Published write(EndedTake ended, TakeFrames take, SolvedTake solved, Digest identity)
      throws IOException {
    Motion motion = solved.motion();
    String before = known.get(identity.hex(16));
    String name = before == null ? motion.take() : before;
    List<String> files = write(ended, motion, name, before != null);
    if (files.isEmpty()) {
      name = unique(name, identity);
      files = write(ended, motion, name, true);
    }
    List<String> warnings = new ArrayList<>(ended.warnings);
    warnings.addAll(solved.findings().warnings());
    if (take.lostChunks > 0) {
      warnings.add(
          take.lostChunks
              + " chunks of frames were gone from "
              + Staging.FOLDER
              + ", and are not in the files");
    }
    TakeRecord record =
        new TakeRecord(
            motion.performer(),
            name,
            ended.liveName,
            motion.layout(),
            files,
            take.frames.iterator().next().timestampUs(),
            Math.rint((motion.frameCount() - 1) * motion.frameSeconds() * 1e6) / 1e6,
            Math.rint(1e4 / motion.frameSeconds()) / 1e4,
            ended.endedBy,
            new TakeRecord.Frames(
                motion.frameCount(),
                take.frames.size(),
                solved.filledFrames(),
                take.late,
                take.duplicates),
            solved.findings().quality(),
            solved.findings().cameras(),
            warnings,
            solved.findings().notes());
    return new Published(record, identity.hex(16));
  }

  private List<String> write(EndedTake ended, Motion motion, String name, boolean replace)
      throws IOException {
    List<OutputFile> outputs =
        exporter.outputs(
            new Motion(
                motion.performer(),
                name,
                motion.layout(),
                motion.skeleton(),
                motion.frameCount(),
                motion.frameSeconds(),
                motion.poses()));
    if (outputs.isEmpty()) {
      throw new BadInputException(
          "layout "
              + motion.layout()
              + " gives none of the formats "
              + exporter.settings().formats());
    }
    try (TakeFiles files = new TakeFiles(folder, staging.folderOf(ended.staged), durable)) {
      for (OutputFile output : outputs) {
        files.draft(output.suffix(), output::write);
      }
      return files.publish(motion.performer(), name, replace);
    }
  }

  /** As messages, which {@code convert} reads. */
  private String keepFrames(EndedTake ended, TakeFrames take, String name) throws IOException {
    try (TakeFiles files = new TakeFiles(folder, staging.folderOf(ended.staged), true)) {
      files.draft(
          UNSOLVED_SUFFIX,
          out -> {
            for (Frame frame : take.frames) {
              out.write(FrameWriter.write(frame));
              out.write('\n');
            }
          });
      return files.publish(take.frames.iterator().next().performer(), name, true).get(0);
    }
  }

  /** A name that only these very frames can have. */
  private static String unique(String name, Digest identity) {
    return name + "-" + identity.hex(10);
  }
}
