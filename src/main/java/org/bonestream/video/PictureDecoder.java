package org.bonestream.video;

import org.bonestream.common.BadInputException;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVFrameSideData;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.ffmpeg.global.swscale;
import org.bytedeco.ffmpeg.swscale.SwsContext;
import org.bytedeco.javacpp.IntPointer;

/**
 * Decodes picture files, the way up that their EXIF orientation asks for. FFmpeg gets only their
 * bytes, so it opens nothing.
 */
final class PictureDecoder implements AutoCloseable {
  private final AVFrame frame;
  private final AVFrame rgb;
  private final AVPacket packet;
  private final SwsContext scaler;
  private byte[] bytes = {};

  PictureDecoder() {
    NativeLibraries.loadFfmpeg();
    frame = avutil.av_frame_alloc();
    rgb = avutil.av_frame_alloc();
    packet = avcodec.av_packet_alloc();
    scaler = swscale.sws_alloc_context().threads(1);
  }

  /** Throws {@link BadInputException} with the cause alone. */
  RgbImage decode(byte[] content, long timestampUs) {
    PictureFormat.Header header = PictureFormat.header(content);
    if (Math.max(header.width(), header.height()) > Demuxer.MAX_SIDE_PX) {
      throw new BadInputException(
          "its size of %dx%d is over the limit of %d pixels a side"
              .formatted(header.width(), header.height(), Demuxer.MAX_SIDE_PX));
    }
    if (!receive(header.format(), content)) {
      throw new BadInputException("it is damaged or cut off, and cannot be decoded");
    }
    return upright(converted(timestampUs));
  }

  /** Each picture gets a new decoder, so that none depends on those before it. */
  private boolean receive(PictureFormat format, byte[] content) {
    AVCodec decoder = avcodec.avcodec_find_decoder_by_name(format.decoder);
    AVCodecContext codec = avcodec.avcodec_alloc_context3(decoder);
    try {
      codec
          .thread_count(1)
          .max_pixels((long) Demuxer.MAX_SIDE_PX * Demuxer.MAX_SIDE_PX)
          // Or half a JPEG would pass for a whole one. In other kinds this also refuses unknown
          // tags.
          .err_recognition(format == PictureFormat.JPEG ? avcodec.AV_EF_EXPLODE : 0);
      if (avcodec.avcodec_open2(codec, decoder, (AVDictionary) null) < 0
          || avcodec.av_new_packet(packet, content.length) < 0) {
        return false;
      }
      packet.data().put(content);
      return avcodec.avcodec_send_packet(codec, packet) >= 0
          && avcodec.avcodec_send_packet(codec, null) >= 0
          && avcodec.avcodec_receive_frame(codec, frame) >= 0;
    } finally {
      avcodec.av_packet_unref(packet);
      avcodec.avcodec_free_context(codec);
    }
  }

  private RgbImage converted(long timestampUs) {
    avutil.av_frame_unref(rgb);
    rgb.format(avutil.AV_PIX_FMT_RGB24).width(frame.width()).height(frame.height());
    // Only the matrix and the range are followed, as in videos.
    frame.color_primaries(avutil.AVCOL_PRI_UNSPECIFIED).color_trc(avutil.AVCOL_TRC_UNSPECIFIED);
    if (swscale.sws_scale_frame(scaler, rgb, frame) < 0) {
      throw new BadInputException("its pixel format cannot be converted to RGB");
    }
    int stride = rgb.linesize(0);
    if (bytes.length != stride * rgb.height()) {
      bytes = new byte[stride * rgb.height()];
    }
    rgb.data(0).get(bytes);
    return new RgbImage(rgb.width(), rgb.height(), bytes, 0, 3, stride, timestampUs);
  }

  /** FFmpeg gives the EXIF orientation as a display matrix. */
  private RgbImage upright(RgbImage stored) {
    AVFrameSideData matrix =
        avutil.av_frame_get_side_data(frame, avutil.AV_FRAME_DATA_DISPLAYMATRIX);
    if (matrix == null) {
      return stored;
    }
    int[] values = new int[5];
    new IntPointer(matrix.data()).get(values);
    return Math.abs((long) values[1]) > Math.abs((long) values[0])
        ? stored.transposed().flipped(values[3] < 0, values[1] < 0)
        : stored.flipped(values[0] < 0, values[4] < 0);
  }

  @Override
  public void close() {
    swscale.sws_freeContext(scaler);
    avcodec.av_packet_free(packet);
    avutil.av_frame_free(rgb);
    avutil.av_frame_free(frame);
  }
}
