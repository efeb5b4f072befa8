package org.bonestream.video;

import java.nio.file.Path;
import org.bonestream.common.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * Decodes one segment of a video, with its lead-in, on the calling thread. Images have their true
 * timestamps, square pixels, and the rotation that the file's display matrix asks for.
 */
public final class VideoDecoder implements AutoCloseable {
  private final Demuxer demuxer;
  private final PacketDecoder decoder;
  private final VideoSegment segment;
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

  /** Images come in rising time. Null at the segment's end. */
  public @Nullable RgbImage next() {
    while (receive()) {
      long us = Demuxer.microseconds(decoder.timestamp(), demuxer.stream);
      if (us >= segment.untilUs()) {
        return null;
      }
      damagedFrames += decoder.isDamaged() && us >= segment.fromUs() ? 1 : 0;
      // A seek may land on an earlier keyframe, and those images are not wanted.
      if (decoder.timestamp() >= segment.keyframeTicks() && us > lastUs) {
        lastUs = us;
        return decoder.image(us);
      }
    }
    return null;
  }

  /** How many images so far could not be decoded, or only in part. */
  public int damagedFrames() {
    return damagedFrames;
  }

  private boolean receive() {
    while (!decoder.receive()) {
      if (!demuxer.advance()) {
        decoder.send(null);
        return decoder.receive();
      }
      if (demuxer.isAtVideo() && !decoder.send(demuxer.packet)) {
        damagedFrames++;
      }
    }
    return true;
  }

  @Override
  public void close() {
    decoder.close();
  }
}
