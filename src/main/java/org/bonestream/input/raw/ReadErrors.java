package org.bonestream.input.raw;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.zip.ZipException;
import org.bonestream.common.BadInputException;

/** Describes a failure to read an input file in one line for the user. */
public final class ReadErrors {
  /**
   * Reading stops after this many bad lines in a row, so that a large file of something else does
   * not fill a disk with rejects.
   */
  public static final int MAX_CONSECUTIVE_REJECTS = 100_000;

  private ReadErrors() {}

  public static BadInputException tooManyRejects(String location) {
    return new BadInputException(
        location + ": over the limit of " + MAX_CONSECUTIVE_REJECTS + " bad lines in a row");
  }

  /** An action that reads a file. */
  public interface ReadAction<T> {
    T run() throws IOException;
  }

  /**
   * Runs the action, and converts an I/O error to a {@link BadInputException} that names the file.
   */
  public static <T> T reading(Path file, ReadAction<T> action) {
    try {
      return action.run();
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
    String reason = e instanceof FileSystemException system ? system.getReason() : e.getMessage();
    return reason == null ? "it cannot be read" : reason;
  }
}
