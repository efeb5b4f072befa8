package org.bonestream.input;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.bonestream.detect.Detections;
import org.bonestream.video.Footage;

/** One file, or the files that belong together, as a unit of work. It holds paths, not data. */
public interface Recording extends Serializable {
  /** The name that is shown to the user. It is unique among the recordings of one search. */
  String name();

  List<Path> files();

  /** The files' size on disk when they were found. */
  long bytes();

  /** Whether it is known, without a full read, to hold several cameras. */
  default boolean multiCamera() {
    return false;
  }

  /**
   * Whether the frames' performers are each camera's own tracks, which must still be matched across
   * cameras.
   */
  default boolean anonymous() {
    return false;
  }

  /**
   * The performer of frames whose file names none: the file's path below the inputs' common folder,
   * with {@code /} between folders.
   */
  String performer();

  /**
   * Streams the frames, in bounded memory. No end message is added.
   *
   * @throws org.bonestream.common.BadInputException with the file, the location in it and the cause
   */
  void read(InputSettings settings, RecordingSink sink);

  /** The footage that needs a detector, by the name that its camera has in the frames. */
  default Map<String, Footage> footage() {
    return Map.of();
  }

  /** The first file of each camera's footage. */
  default List<Path> videos() {
    return footage().values().stream().map(footage -> footage.files().get(0)).toList();
  }

  /**
   * The same recording, whose videos' landmarks come from elsewhere than a detector on the reading
   * thread.
   */
  default Recording with(Detections detections) {
    return this;
  }
}
