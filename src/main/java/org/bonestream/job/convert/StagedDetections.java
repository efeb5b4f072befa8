package org.bonestream.job.convert;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Consumer;
import org.apache.flink.core.fs.Path;
import org.bonestream.common.BadInputException;
import org.bonestream.common.state.StateIo;
import org.bonestream.detect.DetectedFrame;
import org.bonestream.detect.Detections;
import org.bonestream.detect.PoseTracker;
import org.bonestream.job.archive.Staging;
import org.bonestream.take.Digest;
import org.bonestream.video.Damage;
import org.bonestream.video.FootageSegment;

/**
 * The detections of videos' segments, as files in the staging folder, from which any task of the
 * cluster can read them.
 */
record StagedDetections(Staging staging) implements Detections {
  /**
   * A file holds the frames, each after a flag, then the damage and the cause of a failure, or
   * none.
   */
  void write(FootageSegment segment, PoseTracker tracker, Runnable onFrame) throws IOException {
    staging
        .storage()
        .write(
            file(segment),
            false,
            bytes -> {
              StateIo io = StateIo.writing(new DataOutputStream(bytes));
              Damage damage = Damage.NONE;
              String failure = "";
              try {
                damage =
                    tracker.track(
                        segment,
                        frame -> {
                          try {
                            io.optional(frame, DetectedFrame.CODEC);
                          } catch (IOException e) {
                            throw new UncheckedIOException(e);
                          }
                          onFrame.run();
                        });
              } catch (BadInputException e) {
                failure = String.valueOf(e.getMessage());
              }
              io.optional(null, DetectedFrame.CODEC);
              io.integer(damage.images());
              io.text(damage.firstCause());
              io.text(failure);
            });
  }

  @Override
  public Damage read(FootageSegment segment, Consumer<DetectedFrame> out, Consumer<String> notes) {
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(staging.storage().open(file(segment))))) {
      StateIo io = StateIo.reading(in);
      for (DetectedFrame frame = io.optional(null, DetectedFrame.CODEC);
          frame != null;
          frame = io.optional(null, DetectedFrame.CODEC)) {
        out.accept(frame);
      }
      Damage damage = new Damage(io.integer(0), io.text(""));
      String failure = io.text("");
      if (!failure.isEmpty()) {
        throw new BadInputException(failure);
      }
      return damage;
    } catch (IOException e) {
      throw new BadInputException(
          segment.file()
              + ": its detections cannot be read; did it change meanwhile? "
              + e.getMessage(),
          e);
    }
  }

  private Path file(FootageSegment segment) {
    return staging.scratchFile("detections-" + new Digest().add(segment.toString()).hex(16));
  }
}
