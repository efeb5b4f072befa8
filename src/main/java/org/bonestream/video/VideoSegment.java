package org.bonestream.video;

import org.jspecify.annotations.Nullable;

/**
 * A part of a video that can be decoded without the parts before it.
 *
 * @param keyframeTicks where decoding starts, in the stream's own unit; {@link Long#MIN_VALUE} for
 *     the file's start
 * @param fromUs the time of its first image. Those from the keyframe up to here belong to the
 *     segment before, and let a tracker settle.
 * @param untilUs where the next segment starts
 */
public record VideoSegment(String file, long keyframeTicks, long fromUs, long untilUs)
    implements FootageSegment {
  @Override
  public ImageStream open() {
    VideoDecoder decoder = new VideoDecoder(this);
    return new ImageStream() {
      @Override
      public @Nullable RgbImage next() {
        return decoder.next();
      }

      @Override
      public Damage damage() {
        return new Damage(decoder.damagedFrames(), "");
      }

      @Override
      public void close() {
        decoder.close();
      }
    };
  }
}
