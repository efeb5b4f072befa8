package org.bonestream.input;

import java.nio.file.Path;
import java.util.List;
import org.bonestream.common.BadInputException;

/**
 * A recording on disk. Paths are kept as text, which serialises.
 *
 * @param detail the take of {@link Kind#MESSAGES}, or the message of {@link Kind#UNREADABLE}
 */
record Found(
    Kind kind,
    String name,
    String performer,
    List<String> paths,
    long bytes,
    boolean multiCamera,
    String detail)
    implements Recording {

  enum Kind {
    MESSAGES,
    UNREADABLE
  }

  @Override
  public List<Path> files() {
    return paths.stream().map(Path::of).toList();
  }

  @Override
  public boolean anonymous() {
    return false;
  }

  @Override
  public void read(InputSettings settings, RecordingSink sink) {
    switch (kind) {
      case MESSAGES -> Messages.read(files(), detail, sink);
      case UNREADABLE -> throw new BadInputException(detail);
    }
  }
}
