package org.bonestream.cli.console;

import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.util.Optional;
import org.bonestream.common.BadInputException;
import org.slf4j.LoggerFactory;

/** Words a failure for the terminal. */
public final class ErrorMessages {
  private ErrorMessages() {}

  /** One line for the user. What the product did not foresee also goes to the log, in full. */
  public static String explain(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof InvalidPathException invalid
          && !StandardCharsets.US_ASCII.newEncoder().canEncode(invalid.getInput())) {
        Optional<String> advice = JavaRuntime.localeAdvice(invalid.getInput());
        if (advice.isPresent()) {
          return advice.get();
        }
      }
    }
    Throwable root = failure;
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof BadInputException) {
        return String.valueOf(cause.getMessage());
      }
      root = cause;
    }
    if (root instanceof NoSuchFileException missing) {
      return missing.getFile() + ": no such file or folder";
    }
    if (root instanceof AccessDeniedException denied) {
      return denied.getFile() + ": permission denied";
    }
    if (root instanceof FileSystemException refused && refused.getReason() != null) {
      return String.valueOf(refused.getMessage());
    }
    LoggerFactory.getLogger(ErrorMessages.class).error("The command failed", failure);
    return root + " (details in " + Logs.file() + ")";
  }
}
