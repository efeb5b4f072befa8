package org.bonestream.input.raw;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.zip.ZipException;
import org.bonestream.common.BadInputException;

/** Words for what went wrong with a file. */
public final class ReadErrors {
  /** So that a large file of something else does not fill a disk with rejects. */
  public static final int MOST_IN_A_ROW = 100_000;

  private ReadErrors() {}

  public static BadInputException tooMany(String place) {
    return new BadInputException(
        place + ": over the limit of " + MOST_IN_A_ROW + " bad lines in a row");
  }

  /** Work on a file. */
  public interface ReadAction<T> {
    T run() throws IOException;
  }

  /** Runs it, and turns a fault of the file into one line for the user. */
  public static <T> T reading(Path file, ReadAction<T> reading) {
    try {
      return reading.run();
    } catch (IOException e) {
      throw of(file, e);
    }
  }

  public static BadInputException of(Path file, IOException e) {
    return new BadInputException(file + ": " + cause(e), e);
  }

  public static String cause(IOException e) {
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
