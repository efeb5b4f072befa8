package org.bonestream.video;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.bonestream.common.BadInputException;
import org.bytedeco.ffmpeg.global.avcodec;

/**
 * What is known of {@link Footage} without decoding it. Its segments depend on the files alone, so
 * results do not depend on how many tasks share them.
 *
 * @param frames how many images it has
 * @param warning one sentence if the file is damaged or cut off; otherwise empty
 */
public record VideoIndex(List<FootageSegment> segments, long frames, String warning)
    implements Serializable {
  /** Each segment detects its lead-in a second time, which is at most a twentieth more work. */
  static final int MIN_SEGMENT_FRAMES = 200;

  /**
   * A cut at a keyframe saves decoding, and is waited for so long. Encoders' defaults are shorter.
   */
  private static final int MAX_SEGMENT_FRAMES = 300;

  static final int LEAD_IN_FRAMES = 10;

  /** Muxers round the duration, and count the last frame in or not. */
  private static final long DURATION_TOLERANCE_US = 300_000;

  /** Throws {@link BadInputException} if the file is no readable video. */
  public static VideoIndex of(Path file) {
    try (Demuxer demuxer = new Demuxer(file)) {
      List<FootageSegment> segments = new ArrayList<>();
      VideoSegment open = VideoSegment.whole(file.toString());
      VideoSegment next = open;
      long frames = 0;
      long sinceCut = 0;
      long keyframeTicks = Long.MIN_VALUE;
      long latestUs = Long.MIN_VALUE;
      long endUs = 0;
      while (demuxer.advance()) {
        endUs = Math.max(endUs, demuxer.packetEndUs());
        if (!demuxer.isAtVideo() || (demuxer.packet.flags() & avcodec.AV_PKT_FLAG_DISCARD) != 0) {
          continue;
        }
        frames++;
        sinceCut++;
        long us = Demuxer.microseconds(demuxer.packet.pts(), demuxer.stream);
        latestUs = Math.max(latestUs, us);
        boolean isKeyframe = (demuxer.packet.flags() & avcodec.AV_PKT_FLAG_KEY) != 0;
        if (isKeyframe && frames > 1) {
          keyframeTicks = demuxer.packet.pts();
        }
        if (sinceCut > (isKeyframe ? MIN_SEGMENT_FRAMES : MAX_SEGMENT_FRAMES)) {
          next =
              new VideoSegment(
                  open.file(),
                  keyframeTicks,
                  isKeyframe ? us : latestUs,
                  Long.MIN_VALUE,
                  Long.MAX_VALUE);
          sinceCut = 0;
        } else if (sinceCut == LEAD_IN_FRAMES && frames > LEAD_IN_FRAMES) {
          segments.add(open.between(open.fromUs(), latestUs));
          open = next.between(latestUs, Long.MAX_VALUE);
        }
      }
      if (frames == 0) {
        throw new BadInputException(file + ": its video stream has no images");
      }
      segments.add(open);
      return new VideoIndex(segments, frames, warning(demuxer, endUs));
    }
  }

  private static String warning(Demuxer demuxer, long endUs) {
    if (demuxer.statedDurationUs() - endUs > DURATION_TOLERANCE_US) {
      return String.format(
          Locale.ROOT,
          "the video is cut off after %.1f s of %.1f s, and only that much is used",
          (double) endUs / 1e6,
          (double) demuxer.statedDurationUs() / 1e6);
    }
    return demuxer.isDamaged()
        ? "the video is damaged or cut off, and only what can be read is used"
        : "";
  }
}
