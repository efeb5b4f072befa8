package org.bonestream.video;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Reads segments one after another. Where a video's keyframes are far apart, it goes on with the
 * decoder of an earlier segment. Decoding each from its keyframe would take quadratic time.
 */
public final class SegmentReader implements AutoCloseable {
  /** A segment's lead-in overlaps the segment before it, so neighbours need a decoder each. */
  private static final int MAX_DECODERS = 2;

  /** The one that was used last comes first. */
  private final List<VideoDecoder> decoders = new ArrayList<>();

  /** Gives the images that {@link FootageSegment#open} would, and returns their damage. */
  public Damage read(FootageSegment segment, Consumer<RgbImage> out) {
    if (segment instanceof VideoSegment video) {
      VideoDecoder decoder = takeDecoder(video);
      try {
        Damage damage = read(decoder, out);
        decoders.add(0, decoder);
        return damage;
      } catch (RuntimeException e) {
        decoder.close();
        throw e;
      }
    }
    try (ImageStream images = segment.open()) {
      return read(images, out);
    }
  }

  private static Damage read(ImageStream images, Consumer<RgbImage> out) {
    for (RgbImage image = images.next(); image != null; image = images.next()) {
      out.accept(image);
    }
    return images.damage();
  }

  private VideoDecoder takeDecoder(VideoSegment segment) {
    for (int i = 0; i < decoders.size(); i++) {
      if (decoders.get(i).continueWith(segment)) {
        return decoders.remove(i);
      }
    }
    boolean useful = !decoders.isEmpty() && decoders.get(0).sharesKeyframe(segment);
    keep(useful ? MAX_DECODERS - 1 : 0);
    return new VideoDecoder(segment);
  }

  private void keep(int count) {
    while (decoders.size() > count) {
      decoders.remove(count).close();
    }
  }

  @Override
  public void close() {
    keep(0);
  }
}
