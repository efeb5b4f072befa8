package org.bonestream.video;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.bonestream.common.BadInputException;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVInputFormat;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.ffmpeg.global.swscale;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/**
 * The packets of one video file, stream or camera. Nothing in them can make it open another file or
 * address.
 */
final class Demuxer implements AutoCloseable {
  /** 8K video is 7680 by 4320. */
  static final int MAX_SIDE_PX = 8192;

  private static final long POLL_NANOS = 2_000_000;

  /** What messages call the source. It holds no password. */
  final String label;

  final AVStream stream;
  final AVPacket packet;

  private final AVFormatContext format;
  private final @Nullable IoInterrupt interrupt;
  private boolean damaged;
  private int lastStatus;

  /** Opens a local file. */
  Demuxer(Path file) {
    // With the protocol named, a colon in the file's name is not taken for one.
    this(
        file.toString(),
        "file:" + file.toAbsolutePath(),
        Map.of(
            "protocol_whitelist", "file",
            "format_whitelist", VideoFormats.DEMUXERS,
            "enable_drefs", "0"),
        null,
        status ->
            "cannot be read as MP4, MOV, MKV or WebM; it may have been cut off before its index was written");
  }

  /**
   * @param options FFmpeg's, with both whitelists
   * @param cancelled null for a file. A live source has just one format on its whitelist, and waits
   *     for it end when this is true or when they time out.
   * @param cause words FFmpeg's status if the source does not open
   */
  Demuxer(
      String label,
      String url,
      Map<String, String> options,
      @Nullable BooleanSupplier cancelled,
      IntFunction<String> cause) {
    NativeLibraries.load(avutil.class, avcodec.class, avformat.class, swscale.class);
    avutil.av_log_set_level(avutil.AV_LOG_QUIET);
    this.label = label;
    format = avformat.avformat_alloc_context();
    interrupt = cancelled == null ? null : new IoInterrupt(format, cancelled);
    AVInputFormat forced =
        cancelled == null ? null : avformat.av_find_input_format(options.get("format_whitelist"));
    AVDictionary dictionary = new AVDictionary(null);
    options.forEach((key, value) -> avutil.av_dict_set(dictionary, key, value, 0));
    try (BytePointer address = new BytePointer(url, StandardCharsets.UTF_8)) {
      int status = avformat.avformat_open_input(format, address, forced, dictionary);
      if (status < 0) {
        throw failure(cause.apply(status), status);
      }
      stream = videoStream();
    } catch (BadInputException e) {
      closeInput();
      throw e;
    } finally {
      avutil.av_dict_free(dictionary);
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
            .orElseThrow(() -> new BadInputException(label + ": it has no video stream"));
    checkSize(largest.codecpar().width(), largest.codecpar().height());
    return largest;
  }

  void checkSize(int width, int height) {
    if (Math.max(width, height) > MAX_SIDE_PX) {
      throw new BadInputException(
          "%s: its images of %dx%d are over the limit of %d pixels a side"
              .formatted(label, width, height, MAX_SIDE_PX));
    }
  }

  /**
   * Reads the next packet of any stream. Returns false at the end, or where the file breaks off.
   */
  boolean advance() {
    avcodec.av_packet_unref(packet);
    if (interrupt != null) {
      interrupt.restartTimeout();
    }
    int status = avformat.av_read_frame(format, packet);

    while (interrupt != null && status == avutil.AVERROR_EAGAIN()) {
      LockSupport.parkNanos(POLL_NANOS);
      status = interrupt.isDue() ? avutil.AVERROR_EXIT : avformat.av_read_frame(format, packet);
    }
    lastStatus = status;
    damaged |=
        status < 0
            ? status != avutil.AVERROR_EOF
            : (packet.flags() & avcodec.AV_PKT_FLAG_CORRUPT) != 0;
    return status >= 0;
  }

  /** Why {@link #advance} returned false for a live source. */
  BadInputException loss() {
    return failure("it stopped sending images", lastStatus);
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
    String reason =
        status == avutil.AVERROR_EXIT
            ? "timed out"
            : new String(text, StandardCharsets.UTF_8).trim();
    return new BadInputException(label + ": " + cause + " (" + reason + ")");
  }

  @Override
  public void close() {
    avcodec.av_packet_free(packet);
    closeInput();
  }

  private void closeInput() {
    // Without its callback, a cancelled stream can still tell the server that it leaves.
    if (interrupt != null) {
      interrupt.close();
    }
    avformat.avformat_close_input(format);
  }
}
