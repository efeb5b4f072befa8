package org.bonestream.video;

/**
 * A part of a video that can be decoded without the parts before it.
 *
 * @param keyframeTicks where decoding starts, in the stream's own unit; {@link Long#MIN_VALUE} for
 *     the file's start
 * @param leadInUs the time of the first image that is given. Those from here up to {@code fromUs}
 *     belong to the segment before, and let a tracker settle.
 * @param fromUs the time of its own first image
 * @param untilUs where the next segment starts
 */
public record VideoSegment(
    String file, long keyframeTicks, long leadInUs, long fromUs, long untilUs)
    implements FootageSegment {
  /** All of a video. */
  static VideoSegment whole(String file) {
    return new VideoSegment(file, Long.MIN_VALUE, Long.MIN_VALUE, Long.MIN_VALUE, Long.MAX_VALUE);
  }

  VideoSegment between(long newFromUs, long newUntilUs) {
    return new VideoSegment(file, keyframeTicks, leadInUs, newFromUs, newUntilUs);
  }

  @Override
  public ImageStream open() {
    return new VideoDecoder(this);
  }
}
