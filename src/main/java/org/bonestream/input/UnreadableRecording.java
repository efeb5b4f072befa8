package org.bonestream.input;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.bonestream.common.BadInputException;

/**
 * A file or folder that is already known to be unreadable. It throws when it is read, so that it is
 * reported like any other failed recording.
 */
record UnreadableRecording(String name, String performer, String message) implements Recording {
  @Override
  public List<Path> files() {
    return Files.isRegularFile(Path.of(name)) ? List.of(Path.of(name)) : List.of();
  }

  @Override
  public long bytes() {
    return 0;
  }

  @Override
  public void read(InputSettings settings, RecordingSink sink) {
    throw new BadInputException(message);
  }
}
