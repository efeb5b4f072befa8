package org.bonestream.cli.console;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.bonestream.common.BadInputException;

/** Folders that the product writes to. */
public final class Folders {
  private Folders() {}

  /** Creates the folder if need be, and throws {@link BadInputException} if it is of no use. */
  public static Path writable(Path folder) {
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
    } catch (FileAlreadyExistsException e) {
      throw new BadInputException(e.getFile() + ": is a file, where a folder is needed", e);
    } catch (IOException e) {
      throw new BadInputException(folder + ": cannot be created: " + ErrorMessages.explain(e), e);
    }
    if (!Files.isWritable(folder)) {
      throw new BadInputException(folder + ": cannot be written to");
    }
    return folder;
  }
}
