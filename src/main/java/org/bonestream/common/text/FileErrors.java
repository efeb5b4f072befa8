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

/** Words a failure to read or parse a file as one line for the user. */
public final class FileErrors {
  private FileErrors() {}

  public static BadInputException refusal(Path file, IOException fault) {
    return new BadInputException(file + ": " + cause(fault), fault);
  }

  private static String cause(IOException fault) {
    if (fault instanceof NoSuchFileException) {
      return "no such file";
    }
    if (fault instanceof AccessDeniedException) {
      return "no permission to read it";
    }
    if (fault instanceof JsonProcessingException syntax) {
      JsonLocation at = syntax.getLocation();
      String cause =
          fault instanceof JsonEOFException
              ? "the JSON is cut short"
              : plain(syntax.getOriginalMessage());
      return at == null
          ? cause
          : "line " + at.getLineNr() + ", column " + at.getColumnNr() + ": " + cause;
    }
    return String.valueOf(fault.getMessage());
  }

  /** Without the parser's advice to programmers, and the lines in which YAML quotes the file. */
  private static String plain(String message) {
    return message
        .lines()
        .filter(line -> !line.isBlank() && !line.startsWith(" "))
        .collect(Collectors.joining(", "))
        .replaceFirst(": enable `.*| \\(not recognized as one.*", "");
  }
}
