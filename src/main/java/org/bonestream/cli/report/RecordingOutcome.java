package org.bonestream.cli.report;

import java.util.List;
import org.bonestream.job.archive.Archive;

/**
 * What became of one recording, as {@code report.json} holds it.
 *
 * @param path of its first file, absolute
 * @param nameFromPath the performer of frames that name none; it depends on the other inputs
 * @param outcome {@code converted}, {@code partial}, {@code failed} or {@code skipped}
 * @param errors the first rejects, each with its place
 */
record RecordingOutcome(
    String name,
    String path,
    String nameFromPath,
    String outcome,
    String fingerprint,
    long frames,
    long rejects,
    List<String> errors,
    List<String> notes,
    List<String> warnings,
    List<Archive.Published> takes) {
  static final String CONVERTED = "converted";
  static final String PARTIAL = "partial";
  static final String FAILED = "failed";
  static final String SKIPPED = "skipped";

  RecordingOutcome skipped() {
    return new RecordingOutcome(
        name,
        path,
        nameFromPath,
        SKIPPED,
        fingerprint,
        frames,
        rejects,
        errors,
        notes,
        warnings,
        takes);
  }
}
