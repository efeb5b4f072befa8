package org.bonestream.input;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.zip.ZipException;
import org.bonestream.common.BadInputException;

/** Words for what went wrong with a file. */
final class Failures {
  /** So that a large file of something else does not fill a disk with rejects. */
  static final int MOST_IN_A_ROW = 100_000;

  private Failures() {}

  static BadInputException tooMany(String place) {
    return new BadInputException(
        place + ": over the limit of " + MOST_IN_A_ROW + " bad lines in a row");
  }

  /** Work on a file. */
  interface Reading<T> {
    T run() throws IOException;
  }

  /** Runs it, and turns a fault of the file into one line for the user. */
  static <T> T reading(Path file, Reading<T> reading) {
    try {
      return reading.run();
    } catch (IOException e) {
      throw of(file, e);
    }
  }

  static BadInputException of(Path file, IOException e) {
    return new BadInputException(file + ": " + cause(e), e);
  }

  static String cause(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (e instanceof AccessDeniedException) {
      return "no permission to read it";
    }
    if (e instanceof EOFException) {
      return "the file is cut short";
    }
    if (e instanceof ZipException) {
      return "the packed data is damaged (" + e.getMessage() + ")";
    }
    String reason = e instanceof FileSystemException fault ? fault.getReason() : e.getMessage();
    return reason == null ? "it cannot be read" : reason;
  }
}
