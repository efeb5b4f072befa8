package org.bonestream.export.overlay;

import org.bonestream.video.Footage;
import org.bonestream.video.ImageStream;
import org.bonestream.video.RgbImage;
import org.jspecify.annotations.Nullable;

/** Plays one camera's footage forwards, with one image in memory. */
final class FootageCursor implements AutoCloseable {
  private final ImageStream images;
  private final long fromUs;
  private @Nullable RgbImage upcoming;
  private boolean ended;

  /** Starts at the first image at or after this time of the footage's own clock. */
  FootageCursor(Footage footage, long fromUs) {
    images = footage.from(fromUs).open();
    this.fromUs = fromUs;
  }

  /** The next image, without passing it. Null at the end. */
  @Nullable RgbImage peek() {
    RgbImage image = upcoming;
    while (image == null || image.timestampUs() < fromUs) {
      image = ended ? null : images.next();
      if (image == null) {
        ended = true;
        return null;
      }
    }
    upcoming = image;
    return image;
  }

  /** Passes the image that {@link #peek} gave, whose bytes are then no longer valid. */
  void pass() {
    upcoming = null;
  }

  @Override
  public void close() {
    images.close();
  }
}
