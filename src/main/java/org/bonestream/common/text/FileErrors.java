package org.bonestream.common.text;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.bonestream.common.BadInputException;

/** Describes a failure to read or parse a file in one line for the user. */
public final class FileErrors {
  private FileErrors() {}

  public static BadInputException refusal(Path file, IOException error) {
    return new BadInputException(file + ": " + cause(error), error);
  }

  private static String cause(IOException error) {
    if (error instanceof NoSuchFileException) {
      return "no such file";
    }
    if (error instanceof AccessDeniedException) {
      return "no permission to read it";
    }
    if (error instanceof JsonProcessingException syntax) {
      JsonLocation at = syntax.getLocation();
      String cause =
          error instanceof JsonEOFException
              ? "the JSON is cut short"
              : simplify(syntax.getOriginalMessage());
      return at == null
          ? cause
          : "line " + at.getLineNr() + ", column " + at.getColumnNr() + ": " + cause;
    }
    return String.valueOf(error.getMessage());
  }

  /**
   * Removes the parser's advice to programmers, and the lines in which the YAML parser quotes the
   * file.
   */
  private static String simplify(String message) {
    return message
        .lines()
        .filter(line -> !line.isBlank() && !line.startsWith(" "))
        .collect(Collectors.joining(", "))
        .replaceFirst(": enable `.*| \\(not recognized as one.*", "");
  }
}
