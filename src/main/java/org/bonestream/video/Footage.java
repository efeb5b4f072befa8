package org.bonestream.video;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import org.bonestream.common.BadInputException;

/** One camera's images: a video file, or numbered pictures. It holds paths, not data. */
public sealed interface Footage extends Serializable permits VideoFile, PictureSequence {
  List<Path> files();

  /** Throws {@link BadInputException} if it cannot be read at all. */
  VideoIndex index();

  /** All of it, from an image at or before this time. */
  FootageSegment from(long timestampUs);
}
