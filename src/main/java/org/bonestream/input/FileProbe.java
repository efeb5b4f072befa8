package org.bonestream.input;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.bonestream.common.BadInputException;
import org.bonestream.input.npy.NumpyFile;
import org.bonestream.input.npy.SensorArrays;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.raw.ReadErrors;

/** What a look at the start of a file shows. {@code cause} is the message for one of no use. */
record FileProbe(Verdict verdict, String cause) {
  enum Verdict {
    MESSAGES,
    /** Several frames of some script's landmarks. */
    RECORDING,
    /** One frame with somebody in it, or a list of people. */
    FRAME,
    /** An archive of inertial sensors' arrays. */
    SENSORS,
    /** In good order, but with no landmarks. */
    OTHER,
    BROKEN
  }

  static FileProbe of(Path file) {
    try (RawRecording dump = new RawRecording(file.toString(), null)) {
      return ReadErrors.reading(file, () -> look(file, dump));
    } catch (RawRecording.Enough e) {
      return new FileProbe(Verdict.RECORDING, "");
    } catch (BadInputException e) {
      return new FileProbe(Verdict.BROKEN, "" + e.getMessage());
    }
  }

  private static FileProbe look(Path file, RawRecording dump) throws IOException {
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
    kind.read(file, dump);
    if (dump.hasBodies() || dump.listsPeople()) {
      return new FileProbe(Verdict.FRAME, "");
    }
    return new FileProbe(
        dump.isFaulty() ? Verdict.BROKEN : Verdict.OTHER, "" + dump.nothingFound().getMessage());
  }
}
