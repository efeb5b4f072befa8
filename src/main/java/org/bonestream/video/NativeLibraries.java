package org.bonestream.video;

import org.bonestream.common.BadInputException;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.ffmpeg.global.swscale;
import org.bytedeco.javacpp.Loader;

/** Loads FFmpeg and TensorFlow Lite from the jar. Nothing that needs no video touches them. */
public final class NativeLibraries {

  private NativeLibraries() {}

  /** Loads FFmpeg, and keeps its log off the terminal. */
  static void loadFfmpeg() {
    load(avutil.class, avcodec.class, avformat.class, swscale.class);
    avutil.av_log_set_level(avutil.AV_LOG_QUIET);
  }

  /**
   * Throws {@link BadInputException} if the jar was built for another platform, or the system lacks
   * a library.
   */
  public static void load(Class<?>... bindings) {
    try {
      for (Class<?> each : bindings) {
        Loader.load(each);
      }
    } catch (LinkageError e) {
      throw new BadInputException(
          "video needs native libraries that cannot be loaded on %s (%s); build the jar with -Dnative.platform=%1$s"
              .formatted(Loader.getPlatform(), e.getMessage()),
          e);
    }
  }
}
