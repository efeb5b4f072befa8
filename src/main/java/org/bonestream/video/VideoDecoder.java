package org.bonestream.video;

import java.nio.file.Path;
import org.bonestream.common.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * Decodes one segment of a video, with its lead-in, on the calling thread. Images have their true
 * timestamps, square pixels, and the rotation that the file's display matrix asks for.
 */
public final class VideoDecoder implements ImageStream {
  private final Demuxer demuxer;
  private final PacketDecoder decoder;
  private VideoSegment segment;
  private long decodedUs = Long.MIN_VALUE;
  private long lastUs = Long.MIN_VALUE;
  private int damagedFrames;

  /** Throws {@link BadInputException} if the file is no readable video. */
  public VideoDecoder(VideoSegment segment) {
    this.segment = segment;
    demuxer = new Demuxer(Path.of(segment.file()));
    decoder = new PacketDecoder(demuxer);
    try {
      if (segment.keyframeTicks() != Long.MIN_VALUE) {
        demuxer.seek(segment.keyframeTicks());
      }
    } catch (BadInputException e) {
      close();
      throw e;
    }
  }

  /** Whether both are decoded from one keyframe of one file. */
  boolean sharesKeyframe(VideoSegment other) {
    return other.file().equals(segment.file()) && other.keyframeTicks() == segment.keyframeTicks();
  }

  /** Goes on to a later segment from the same keyframe, unless it has passed its lead-in. */
  boolean continueWith(VideoSegment later) {
    if (!sharesKeyframe(later) || decodedUs >= later.leadInUs()) {
      return false;
    }
    segment = later;
    damagedFrames = 0;
    return true;
  }

  @Override
  public @Nullable RgbImage next() {
    while (receive()) {
      long us = Demuxer.microseconds(decoder.timestamp(), demuxer.stream);
      decodedUs = Math.max(decodedUs, us);
      if (us >= segment.untilUs()) {
        return null;
      }
      if (decoder.isDamaged()) {
        countDamage(us);
      }
      // A seek may land on an earlier keyframe, and those images are not wanted.
      if (decoder.timestamp() >= segment.keyframeTicks()
          && us >= segment.leadInUs()
          && us > lastUs) {
        lastUs = us;
        return decoder.image(us);
      }
    }
    return null;
  }

  @Override
  public Damage damage() {
    return new Damage(damagedFrames, "");
  }

  /** Other segments decode the same images, and each must be counted once. */
  private void countDamage(long us) {
    damagedFrames += us >= segment.fromUs() && us < segment.untilUs() ? 1 : 0;
  }

  private boolean receive() {
    while (!decoder.receive()) {
      if (!demuxer.advance()) {
        decoder.send(null);
        return decoder.receive();
      }
      if (demuxer.isAtVideo() && !decoder.send(demuxer.packet)) {
        countDamage(Demuxer.microseconds(demuxer.packet.pts(), demuxer.stream));
      }
    }
    return true;
  }

  @Override
  public void close() {
    decoder.close();
  }
}
