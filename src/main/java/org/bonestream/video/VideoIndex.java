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

  static final int LEAD_IN_FRAMES = 10;

  /** Muxers round the duration, and count the last frame in or not. */
  private static final long DURATION_TOLERANCE_US = 300_000;

  /** Throws {@link BadInputException} if the file is no readable video. */
  public static VideoIndex of(Path file) {
    try (Demuxer demuxer = new Demuxer(file)) {
      List<FootageSegment> segments = new ArrayList<>();
      VideoSegment open =
          new VideoSegment(file.toString(), Long.MIN_VALUE, Long.MIN_VALUE, Long.MAX_VALUE);
      long frames = 0;
      long sinceKeyframe = 0;
      long nextKeyframe = Long.MIN_VALUE;
      long latestUs = Long.MIN_VALUE;
      long endUs = 0;
      while (demuxer.advance()) {
        endUs = Math.max(endUs, demuxer.packetEndUs());
        if (!demuxer.isAtVideo() || (demuxer.packet.flags() & avcodec.AV_PKT_FLAG_DISCARD) != 0) {
          continue;
        }
        frames++;
        sinceKeyframe++;
        latestUs = Math.max(latestUs, Demuxer.microseconds(demuxer.packet.pts(), demuxer.stream));
        if (sinceKeyframe > MIN_SEGMENT_FRAMES
            && (demuxer.packet.flags() & avcodec.AV_PKT_FLAG_KEY) != 0) {
          nextKeyframe = demuxer.packet.pts();
          sinceKeyframe = 0;
        } else if (sinceKeyframe == LEAD_IN_FRAMES && nextKeyframe != Long.MIN_VALUE) {
          segments.add(
              new VideoSegment(open.file(), open.keyframeTicks(), open.fromUs(), latestUs));
          open = new VideoSegment(open.file(), nextKeyframe, latestUs, Long.MAX_VALUE);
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
