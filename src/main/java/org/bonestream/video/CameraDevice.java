package org.bonestream.video;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.bonestream.common.BadInputException;
import org.bytedeco.ffmpeg.avdevice.AVDeviceInfo;
import org.bytedeco.ffmpeg.avdevice.AVDeviceInfoList;
import org.bytedeco.ffmpeg.global.avdevice;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.Loader;
import org.slf4j.LoggerFactory;

/**
 * A camera on this machine, by its number, its name or its device file. Only this class loads
 * FFmpeg's avdevice, which on Linux needs the system's libraries for X11 and sound.
 */
final class CameraDevice extends LiveSource {
  /** The camera interface of each system, under FFmpeg's name for it. */
  enum CameraApi {
    V4L2,
    AVFOUNDATION,
    DSHOW;

    static CameraApi of(String system) {
      if (system.startsWith("Mac")) {
        return AVFOUNDATION;
      }
      return system.startsWith("Windows") ? DSHOW : V4L2;
    }

    String format() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A camera as the system lists it: what opens it, and what people call it. */
  record ListedCamera(String id, String name) {}

  /** FFmpeg would ask macOS for 29.97, which a camera that offers only 30 refuses. */
  private static final double AVFOUNDATION_FPS = 30;

  private final String given;
  private final String size;
  private final double fps;

  CameraDevice(String given, String size, double fps) {
    this.given = given;
    this.size = size;
    this.fps = fps;
  }

  @Override
  public String label() {
    return isNumber() ? "camera " + given : given;
  }

  @Override
  public String defaultName() {
    return isNumber() ? "cam" + given : given.replaceFirst("^/dev/(.*/)?(?=.)", "");
  }

  private boolean isNumber() {
    return given.matches("\\d{1,9}");
  }

  @Override
  Demuxer open(BooleanSupplier cancelled) {
    loadAvdevice();
    CameraApi api = CameraApi.of(System.getProperty("os.name"));
    // The list is read anew each time, because a camera that is plugged in again may be renumbered.
    Supplier<List<ListedCamera>> cameras = () -> list(api);
    String url = url(api, cameras);
    IntFunction<String> cause =
        status ->
            status == avutil.AVERROR_ENOENT()
                ? "there is no such camera; " + choices(cameras.get())
                : "it cannot be opened as a camera";
    Map<String, String> options = options(api);
    if (api == CameraApi.V4L2) {
      // Over USB 2, most webcams reach their full rate at larger sizes only as Motion JPEG.
      Map<String, String> compressed = new HashMap<>(options);
      compressed.put("input_format", "mjpeg");
      try {
        return new Demuxer(label(), url, compressed, cancelled, cause);
      } catch (BadInputException e) {
        LoggerFactory.getLogger(CameraDevice.class).debug("Trying the camera's other formats", e);
      }
    }
    return new Demuxer(label(), url, options, cancelled, cause);
  }

  Map<String, String> options(CameraApi api) {
    Map<String, String> options =
        new HashMap<>(Map.of("format_whitelist", api.format(), "protocol_whitelist", "none"));
    if (!size.isEmpty()) {
      options.put("video_size", size);
    }
    if (fps > 0 || api == CameraApi.AVFOUNDATION) {
      options.put("framerate", Double.toString(fps > 0 ? fps : AVFOUNDATION_FPS));
    }
    return options;
  }

  /** What FFmpeg opens. On macOS and Windows a colon in it would name a microphone as well. */
  String url(CameraApi api, Supplier<List<ListedCamera>> cameras) {
    return switch (api) {
      case V4L2 -> {
        if (isNumber()) {
          yield "/dev/video" + Integer.parseInt(given);
        }
        yield given.startsWith("/dev/") ? given : find(cameras.get());
      }
      case DSHOW -> "video=" + find(cameras.get());
      case AVFOUNDATION -> {
        if (given.contains(":")) {
          throw new BadInputException(
              label() + ": a name with a colon cannot be opened; give the camera's number");
        }
        yield given + ":none";
      }
    };
  }

  /** By its place in the list, else by its whole name, else by a part of its name. */
  private String find(List<ListedCamera> cameras) {
    List<ListedCamera> found;
    if (isNumber()) {
      found = cameras.stream().skip(Integer.parseInt(given)).limit(1).toList();
    } else {
      String wanted = given.toLowerCase(Locale.ROOT);
      found = cameras.stream().filter(each -> each.name.equalsIgnoreCase(given)).toList();
      if (found.isEmpty()) {
        found =
            cameras.stream()
                .filter(each -> each.name.toLowerCase(Locale.ROOT).contains(wanted))
                .toList();
      }
    }
    if (found.size() != 1) {
      throw new BadInputException(
          label()
              + (found.isEmpty()
                  ? ": there is no such file or camera; "
                  : ": several cameras have this name, so give a number; ")
              + choices(cameras));
    }
    return found.get(0).id;
  }

  private static String choices(List<ListedCamera> cameras) {
    return cameras.isEmpty()
        ? "no camera was found"
        : IntStream.range(0, cameras.size())
            .mapToObj(
                i -> {
                  ListedCamera camera = cameras.get(i);
                  return (camera.id.startsWith("/dev/") ? camera.id : i) + " (" + camera.name + ")";
                })
            .collect(Collectors.joining(", ", "the cameras are ", ""));
  }

  /** Empty on macOS, where FFmpeg gives no list but finds a name itself. */
  private static List<ListedCamera> list(CameraApi api) {
    AVDeviceInfoList devices = new AVDeviceInfoList(null);
    int count = avdevice.avdevice_list_input_sources(null, api.format(), null, devices);
    List<ListedCamera> cameras = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      AVDeviceInfo device = devices.devices(i);
      // DirectShow lists microphones too. Video4Linux states no types.
      if (device.nb_media_types() == 0
          || IntStream.range(0, device.nb_media_types())
              .anyMatch(type -> device.media_types().get(type) == avutil.AVMEDIA_TYPE_VIDEO)) {
        cameras.add(
            new ListedCamera(
                device.device_name().getString(StandardCharsets.UTF_8),
                device.device_description().getString(StandardCharsets.UTF_8)));
      }
    }
    avdevice.avdevice_free_list_devices(devices);
    return cameras;
  }

  private static void loadAvdevice() {
    NativeLibraries.load(avutil.class, avformat.class);
    try {
      Loader.load(avdevice.class);
    } catch (LinkageError e) {
      throw new BadInputException(
          "cameras need system libraries that cannot be loaded (%s); on Debian and Ubuntu, install libxcb-shm0, libasound2 and libpulse0"
              .formatted(e.getMessage()),
          e);
    }
    avutil.av_log_set_level(avutil.AV_LOG_QUIET);
    avdevice.avdevice_register_all();
  }
}
