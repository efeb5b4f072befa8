package org.bonestream.input;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.bonestream.common.BadInputException;
import org.bonestream.input.npy.NumpyFile;
import org.bonestream.input.npy.SensorArrays;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.raw.ReadErrors;

/**
 * Classifies a file by parsing its start.
 *
 * @param cause the message for a file that is of no use; otherwise empty
 */
record FileProbe(Verdict verdict, String cause) {
  enum Verdict {

    /** The product's own messages. */
    MESSAGES,
    /** Several frames of a detector's landmarks. */
    RECORDING,
    /** One frame with somebody in it, or a list of people. */
    FRAME,
    /** An archive of inertial sensors' arrays. */
    SENSORS,
    VIDEO,
    /** A well-formed file that holds no landmarks. */
    OTHER,

    /** A file that cannot be parsed, or that is made for landmarks and has none. */
    BROKEN
  }

  static FileProbe of(Path file) {
    try (RawRecording recording = new RawRecording(file.toString(), null)) {
      return ReadErrors.reading(file, () -> classify(file, recording));
    } catch (RawRecording.ProbeComplete e) {
      return new FileProbe(Verdict.RECORDING, "");
    } catch (BadInputException e) {
      return new FileProbe(Verdict.BROKEN, "" + e.getMessage());
    }
  }

  private static FileProbe classify(Path file, RawRecording recording) throws IOException {
    if (FileKind.isVideo(file)) {
      return new FileProbe(Verdict.VIDEO, "");
    }
    FileKind kind = FileKind.of(file);
    if (kind == FileKind.MESSAGES) {
      return new FileProbe(Verdict.MESSAGES, "");
    }
    if (kind == FileKind.NPZ) {
      boolean sensors =
          NumpyFile.names(file)
              .containsAll(List.of(SensorArrays.ACCELERATIONS, SensorArrays.ORIENTATIONS));
      return new FileProbe(sensors ? Verdict.SENSORS : Verdict.RECORDING, "");
    }
    kind.read(file, recording);
    if (recording.hasBodies() || recording.listsPeople()) {
      return new FileProbe(Verdict.FRAME, "");
    }
    return new FileProbe(
        recording.isFaulty() ? Verdict.BROKEN : Verdict.OTHER,
        "" + recording.nothingFound().getMessage());
  }
}
