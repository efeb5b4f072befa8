package org.bonestream.video;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.bonestream.common.BadInputException;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.ffmpeg.global.swscale;
import org.bytedeco.javacpp.BytePointer;

/**
 * The packets of one local video file. Nothing in the file can make it open another file or an
 * address.
 */
final class Demuxer implements AutoCloseable {
  /** 8K video is 7680 by 4320. */
  static final int MAX_SIDE_PX = 8192;

  final Path file;
  final AVStream stream;
  final AVPacket packet;

  private final AVFormatContext format;
  private boolean damaged;

  Demuxer(Path file) {
    NativeLibraries.load(avutil.class, avcodec.class, avformat.class, swscale.class);
    avutil.av_log_set_level(avutil.AV_LOG_QUIET);
    this.file = file;
    format = new AVFormatContext(null);
    AVDictionary options = new AVDictionary(null);
    avutil.av_dict_set(options, "protocol_whitelist", "file", 0);
    avutil.av_dict_set(options, "format_whitelist", VideoFormats.DEMUXERS, 0);
    avutil.av_dict_set(options, "enable_drefs", "0", 0);
    int status;
    // With the protocol named, a colon in the file's name is not taken for one.
    try (BytePointer url =
        new BytePointer("file:" + file.toAbsolutePath(), StandardCharsets.UTF_8)) {
      status = avformat.avformat_open_input(format, url, null, options);
    } finally {
      avutil.av_dict_free(options);
    }
    if (status < 0) {
      throw failure(
          "cannot be read as MP4, MOV, MKV or WebM; it may have been cut off before its index was written",
          status);
    }
    try {
      stream = videoStream();
    } catch (BadInputException e) {
      avformat.avformat_close_input(format);
      throw e;
    }
    packet = avcodec.av_packet_alloc();
  }

  /** The largest, since phones add small streams for previews and depth. */
  private AVStream videoStream() {
    AVStream largest =
        IntStream.range(0, format.nb_streams())
            .mapToObj(format::streams)
            .filter(
                each ->
                    each.codecpar().codec_type() == avutil.AVMEDIA_TYPE_VIDEO
                        && (each.disposition() & avformat.AV_DISPOSITION_ATTACHED_PIC) == 0)
            .max(
                Comparator.comparingLong(
                    each -> (long) each.codecpar().width() * each.codecpar().height()))
            .orElseThrow(() -> new BadInputException(file + ": it has no video stream"));
    checkSize(largest.codecpar().width(), largest.codecpar().height());
    return largest;
  }

  void checkSize(int width, int height) {
    if (Math.max(width, height) > MAX_SIDE_PX) {
      throw new BadInputException(
          "%s: its images of %dx%d are over the limit of %d pixels a side"
              .formatted(file, width, height, MAX_SIDE_PX));
    }
  }

  /**
   * Reads the next packet of any stream. Returns false at the end, or where the file breaks off.
   */
  boolean advance() {
    avcodec.av_packet_unref(packet);
    int status = avformat.av_read_frame(format, packet);
    damaged |=
        status < 0
            ? status != avutil.AVERROR_EOF
            : (packet.flags() & avcodec.AV_PKT_FLAG_CORRUPT) != 0;
    return status >= 0;
  }

  boolean isAtVideo() {
    return packet.stream_index() == stream.index();
  }

  boolean isDamaged() {
    return damaged;
  }

  /** When the current packet ends. */
  long packetEndUs() {
    return packet.pts() == avutil.AV_NOPTS_VALUE
        ? 0
        : microseconds(packet.pts() + packet.duration(), format.streams(packet.stream_index()));
  }

  /** How long the file says that its longest stream is; 0 if it does not say. */
  long statedDurationUs() {
    long longest = Math.max(0, format.duration());
    for (int i = 0; i < format.nb_streams(); i++) {
      longest =
          Math.max(
              longest, microseconds(Math.max(0, format.streams(i).duration()), format.streams(i)));
    }
    return longest;
  }

  /** Goes to the last keyframe at or before this time of the video stream. */
  void seek(long ticks) {
    int status =
        avformat.av_seek_frame(format, stream.index(), ticks, avformat.AVSEEK_FLAG_BACKWARD);
    if (status < 0) {
      throw failure("its index is damaged", status);
    }
  }

  static long microseconds(long ticks, AVStream stream) {
    return avutil.av_rescale(
        ticks, 1_000_000L * stream.time_base().num(), stream.time_base().den());
  }

  BadInputException failure(String cause, int status) {
    byte[] text = new byte[256];
    avutil.av_strerror(status, text, text.length);
    return new BadInputException(
        file + ": " + cause + " (" + new String(text, StandardCharsets.UTF_8).trim() + ")");
  }

  @Override
  public void close() {
    avcodec.av_packet_free(packet);
    avformat.avformat_close_input(format);
  }
}
