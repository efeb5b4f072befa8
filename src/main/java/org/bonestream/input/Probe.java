package org.bonestream.input;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.bonestream.common.BadInputException;

/** What a look at the start of a file shows. {@code cause} is the message for one of no use. */
record Probe(Verdict verdict, String cause) {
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

  static Probe of(Path file) {
    try (Dump dump = new Dump(file.toString(), null)) {
      return Failures.reading(file, () -> look(file, dump));
    } catch (Dump.Enough e) {
      return new Probe(Verdict.RECORDING, "");
    } catch (BadInputException e) {
      return new Probe(Verdict.BROKEN, "" + e.getMessage());
    }
  }

  private static Probe look(Path file, Dump dump) throws IOException {
    FileKind kind = FileKind.of(file);
    if (kind == FileKind.MESSAGES) {
      return new Probe(Verdict.MESSAGES, "");
    }
    if (kind == FileKind.NPZ) {
      boolean sensors =
          NumpyFile.names(file)
              .containsAll(List.of(SensorArrays.ACCELERATIONS, SensorArrays.ORIENTATIONS));
      return new Probe(sensors ? Verdict.SENSORS : Verdict.RECORDING, "");
    }
    kind.read(file, dump);
    if (dump.hasBodies() || dump.listsPeople()) {
      return new Probe(Verdict.FRAME, "");
    }
    return new Probe(
        dump.isFaulty() ? Verdict.BROKEN : Verdict.OTHER, "" + dump.nothingFound().getMessage());
  }
}
