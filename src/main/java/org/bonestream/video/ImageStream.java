package org.bonestream.video;

import org.jspecify.annotations.Nullable;

/** The images of a {@link FootageSegment} and its lead-in, decoded on the calling thread. */
public interface ImageStream extends AutoCloseable {
  /** Images come in rising time. Null at the end. */
  @Nullable RgbImage next();

  /** What was wrong with the images so far. */
  Damage damage();

  @Override
  void close();
}
