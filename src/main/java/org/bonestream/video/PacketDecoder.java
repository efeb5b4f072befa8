package org.bonestream.video;

import org.bonestream.common.BadInputException;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avcodec.AVPacketSideData;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVRational;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.ffmpeg.global.swscale;
import org.bytedeco.ffmpeg.swscale.SwsContext;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a demuxer's video packets on the calling thread. Images have square pixels, and the
 * rotation that the stream's display matrix asks for.
 */
final class PacketDecoder implements AutoCloseable {
  /** FFmpeg's vector code wants aligned rows, and may write this far past the last. */
  private static final int ALIGNMENT = 64;

  private final Demuxer demuxer;
  private final AVCodecContext codec;
  private final int[] displayMatrix = {1, 0, 0, 0, 1};
  private AVFrame frame;

  /** Receiving empties the frame that it is given, even when it has no image for it. */
  private AVFrame spare;

  private @Nullable SwsContext scaler;
  private BytePointer pixels = new BytePointer();
  private byte[] bytes = {};

  /** Takes the demuxer over: it is closed with this decoder, or at once if that cannot start. */
  PacketDecoder(Demuxer demuxer) {
    this.demuxer = demuxer;
    AVCodecParameters parameters = demuxer.stream.codecpar();
    AVCodec decoder = avcodec.avcodec_find_decoder(parameters.codec_id());
    codec = avcodec.avcodec_alloc_context3(decoder);
    frame = avutil.av_frame_alloc();
    spare = avutil.av_frame_alloc();
    avcodec.avcodec_parameters_to_context(codec, parameters);
    codec
        .thread_count(1)
        .max_pixels((long) Demuxer.MAX_SIDE_PX * Demuxer.MAX_SIDE_PX)
        .pkt_timebase(demuxer.stream.time_base());
    int status =
        decoder == null
            ? avutil.AVERROR_DECODER_NOT_FOUND
            : avcodec.avcodec_open2(codec, decoder, (AVDictionary) null);
    if (status < 0) {
      String name = avcodec.avcodec_get_name(parameters.codec_id()).getString();
      close();
      throw demuxer.failure("its codec " + name + " cannot be decoded", status);
    }
    AVPacketSideData matrix =
        avcodec.av_packet_side_data_get(
            parameters.coded_side_data(),
            parameters.nb_coded_side_data(),
            avcodec.AV_PKT_DATA_DISPLAYMATRIX);
    if (matrix != null) {
      new IntPointer(matrix.data()).get(displayMatrix);
    }
  }

  /**
   * Returns false if the packet is damaged. Null ends the stream, and frees the images held back.
   */
  boolean send(@Nullable AVPacket packet) {
    return avcodec.avcodec_send_packet(codec, packet) >= 0;
  }

  /** Goes to the next image. Without one it returns false, and stays at the last. */
  boolean receive() {
    if (avcodec.avcodec_receive_frame(codec, spare) < 0) {
      return false;
    }
    AVFrame received = spare;
    spare = frame;
    frame = received;
    return true;
  }

  /** Forgets the packets so far, before a keyframe that does not follow on from them. */
  void flush() {
    avcodec.avcodec_flush_buffers(codec);
  }

  /** The current image's time, in the unit of the packets' timestamps. */
  long timestamp() {
    return frame.best_effort_timestamp();
  }

  /** Whether the current image could be decoded only in part. */
  boolean isDamaged() {
    return frame.decode_error_flags() != 0;
  }

  /** Converts the current image, and gives it this timestamp. */
  RgbImage image(long us) {
    return upright(converted(us));
  }

  private RgbImage converted(long us) {
    AVRational stated = demuxer.stream.sample_aspect_ratio();
    AVRational aspect = stated.num() > 0 ? stated : frame.sample_aspect_ratio();
    int width =
        aspect.num() > 0 && aspect.den() > 0
            ? (int)
                Math.max(
                    1,
                    Math.min(Integer.MAX_VALUE, (long) frame.width() * aspect.num() / aspect.den()))
            : frame.width();
    int height = frame.height();
    demuxer.checkSize(width, height);
    int stride = (3 * width + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (bytes.length != stride * height) {
      bytes = new byte[stride * height];
      pixels.close();
      pixels = new BytePointer((long) bytes.length + ALIGNMENT);
    }
    scaler =
        swscale.sws_getCachedContext(
            scaler,
            frame.width(),
            height,
            frame.format(),
            width,
            height,
            avutil.AV_PIX_FMT_RGB24,
            swscale.SWS_BILINEAR,
            null,
            null,
            (DoublePointer) null);
    if (scaler == null) {
      throw new BadInputException(demuxer.label + ": its pixel format cannot be converted to RGB");
    }
    IntPointer coefficients =
        swscale.sws_getCoefficients(
            frame.colorspace() == avutil.AVCOL_SPC_UNSPECIFIED
                ? swscale.SWS_CS_DEFAULT
                : frame.colorspace());
    int unchanged = 1 << 16;
    swscale.sws_setColorspaceDetails(
        scaler,
        coefficients,
        frame.color_range() == avutil.AVCOL_RANGE_JPEG ? 1 : 0,
        coefficients,
        1,
        0,
        unchanged,
        unchanged);
    try (PointerPointer<BytePointer> planes = new PointerPointer<>(4);
        IntPointer strides = new IntPointer(stride, 0, 0, 0)) {
      planes.zero();
      swscale.sws_scale(
          scaler, frame.data(), frame.linesize(), 0, height, planes.put(0, pixels), strides);
    }
    pixels.get(bytes);
    return new RgbImage(width, height, bytes, 0, 3, stride, us);
  }

  /**
   * The matrix takes x, y to {@code m0 x + m3 y, m1 x + m4 y}. Like players, this follows it to the
   * nearest quarter turn.
   */
  private RgbImage upright(RgbImage stored) {
    int[] m = displayMatrix;
    return Math.abs((long) m[1]) > Math.abs((long) m[0])
        ? stored.transposed().flipped(m[3] < 0, m[1] < 0)
        : stored.flipped(m[0] < 0, m[4] < 0);
  }

  @Override
  public void close() {
    swscale.sws_freeContext(scaler);
    pixels.close();
    avutil.av_frame_free(frame);
    avutil.av_frame_free(spare);
    avcodec.avcodec_free_context(codec);
    demuxer.close();
  }
}
