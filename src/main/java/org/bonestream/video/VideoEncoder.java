package org.bonestream.video;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.bonestream.common.BadInputException;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.ffmpeg.global.swscale;
import org.bytedeco.ffmpeg.swscale.SwsContext;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/**
 * Writes RGB images as H.264 in an MP4 file, which browsers and ordinary players open. Each image
 * keeps its own timestamp. The encoder is OpenH264 on one thread, so equal images give equal bytes.
 */
public final class VideoEncoder implements AutoCloseable {
  private static final int TICKS_A_SECOND = 90_000;
  private static final double KEYFRAME_INTERVAL_S = 2;

  /** Of H.264's 0 to 51. Thin lines stay sharp at this. */
  private static final int QUANTIZER = 24;

  private final Path file;
  private final AVFormatContext format = new AVFormatContext(null);
  private final AVCodecContext codec;
  private final AVFrame rgb;
  private final AVFrame yuv;
  private final AVPacket packet;
  private final SwsContext scaler;
  private final long stepTicks;
  private long lastTicks = -1;

  /**
   * Both sides must be even.
   *
   * @param stepSeconds the usual time between images, for which the last one is shown
   */
  public VideoEncoder(int width, int height, double stepSeconds) throws IOException {
    NativeLibraries.loadFfmpeg();
    AVCodec encoder = avcodec.avcodec_find_encoder_by_name("libopenh264");
    if (encoder == null) {
      throw new BadInputException("this platform's FFmpeg has no OpenH264 encoder");
    }
    // The index goes to the front of the file at the end, so it cannot be written to a stream.
    file = Files.createTempFile("bonestream-", ".mp4");
    stepTicks = Math.max(1, Math.round(stepSeconds * TICKS_A_SECOND));
    codec = avcodec.avcodec_alloc_context3(encoder);
    rgb = avutil.av_frame_alloc().format(avutil.AV_PIX_FMT_RGB24).width(width).height(height);
    yuv = avutil.av_frame_alloc().format(avutil.AV_PIX_FMT_YUV420P).width(width).height(height);
    yuv.colorspace(avutil.AVCOL_SPC_BT709).color_range(avutil.AVCOL_RANGE_MPEG);
    packet = avcodec.av_packet_alloc();
    scaler = swscale.sws_alloc_context().threads(1);
    try {
      require(avutil.av_frame_get_buffer(rgb, 0));
      require(avutil.av_frame_get_buffer(yuv, 0));
      openCodec(encoder, Math.max(1, Math.min(240, 1 / stepSeconds)));
      openFile();
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
  }

  private void openCodec(AVCodec encoder, double fps) throws IOException {
    codec.time_base().num(1).den(TICKS_A_SECOND);
    codec.framerate().num((int) Math.round(fps)).den(1);
    codec
        .width(yuv.width())
        .height(yuv.height())
        .pix_fmt(yuv.format())
        .colorspace(yuv.colorspace())
        .color_range(yuv.color_range())
        .color_primaries(avutil.AVCOL_PRI_BT709)
        .color_trc(avutil.AVCOL_TRC_BT709)
        .profile(avcodec.AV_PROFILE_H264_HIGH)
        .gop_size((int) Math.round(KEYFRAME_INTERVAL_S * fps))
        .qmin(QUANTIZER)
        .qmax(QUANTIZER)
        .thread_count(1)
        .flags(avcodec.AV_CODEC_FLAG_GLOBAL_HEADER | avcodec.AV_CODEC_FLAG_BITEXACT);
    require(avcodec.avcodec_open2(codec, encoder, (AVDictionary) null));
  }

  private void openFile() throws IOException {
    AVDictionary options = new AVDictionary(null);
    try (BytePointer url =
            new BytePointer("file:" + file.toAbsolutePath(), StandardCharsets.UTF_8);
        BytePointer mp4 = new BytePointer("mp4")) {
      require(avformat.avformat_alloc_output_context2(format, null, mp4, url));
      format.flags(format.flags() | AVFormatContext.AVFMT_FLAG_BITEXACT);
      AVStream stream = avformat.avformat_new_stream(format, null).time_base(codec.time_base());
      require(avcodec.avcodec_parameters_from_context(stream.codecpar(), codec));
      AVIOContext io = new AVIOContext(null);
      require(avformat.avio_open(io, url, avformat.AVIO_FLAG_WRITE));
      format.pb(io);
      avutil.av_dict_set(options, "movflags", "+faststart", 0);
      require(avformat.avformat_write_header(format, options));
    } finally {
      avutil.av_dict_free(options);
    }
  }

  /**
   * Adds an image, in rising time from 0.
   *
   * @param pixels rows of red, green and blue bytes, with no padding
   */
  public void add(byte[] pixels, long timestampUs) throws IOException {
    int rowBytes = 3 * rgb.width();
    BytePointer rows = rgb.data(0);
    long stride = rgb.linesize(0);
    for (int y = 0, height = rgb.height(); y < height; y++) {
      rows.position(y * stride).put(pixels, y * rowBytes, rowBytes);
    }
    require(avutil.av_frame_make_writable(yuv));
    require(swscale.sws_scale_frame(scaler, yuv, rgb));
    lastTicks = Math.max(lastTicks + 1, Math.round((double) timestampUs * TICKS_A_SECOND / 1e6));
    encode(yuv.pts(lastTicks));
  }

  private void encode(@Nullable AVFrame frame) throws IOException {
    require(avcodec.avcodec_send_frame(codec, frame));
    while (avcodec.avcodec_receive_packet(codec, packet) >= 0) {
      packet.duration(stepTicks);
      avcodec.av_packet_rescale_ts(packet, codec.time_base(), format.streams(0).time_base());
      require(avformat.av_interleaved_write_frame(format, packet));
    }
  }

  /** Ends the video, and copies it to the stream. */
  public void finish(OutputStream out) throws IOException {
    encode(null);
    require(avformat.av_write_trailer(format));
    Files.copy(file, out);
  }

  private void require(int status) throws IOException {
    if (status < 0) {
      byte[] text = new byte[256];
      avutil.av_strerror(status, text, text.length);
      throw new IOException(
          file
              + ": the video cannot be written: "
              + new String(text, StandardCharsets.UTF_8).trim());
    }
  }

  @Override
  public void close() throws IOException {
    if (!format.isNull()) {
      avformat.avio_close(format.pb());
      avformat.avformat_free_context(format);
    }
    swscale.sws_freeContext(scaler);
    avcodec.av_packet_free(packet);
    avutil.av_frame_free(yuv);
    avutil.av_frame_free(rgb);
    avcodec.avcodec_free_context(codec);
    Files.deleteIfExists(file);
  }
}
