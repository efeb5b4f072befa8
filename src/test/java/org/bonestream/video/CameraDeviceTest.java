package org.bonestream.video;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.bonestream.video.CameraDevice.CameraApi;
import org.bonestream.video.CameraDevice.ListedCamera;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What FFmpeg is asked for on each system. No test has a real camera. */
class CameraDeviceTest {
  private static final List<ListedCamera> CAMERAS =
      List.of(
          new ListedCamera("id0", "Integrated Camera"),
          new ListedCamera("id1", "HD Webcam C920"),
          new ListedCamera("id2", "HD Webcam"));

  private static String url(String system, String given) {
    return new CameraDevice(given, "", 0).url(CameraApi.of(system), () -> CAMERAS);
  }

  @ParameterizedTest
  @CsvSource({
    "Linux, 2, /dev/video2",
    "Linux, /dev/v4l/by-id/usb-a, /dev/v4l/by-id/usb-a",
    "Linux, c920, id1",
    "Linux, hd webcam, id2",
    "Mac OS X, 0, 0:none",
    "Mac OS X, FaceTime HD Camera, FaceTime HD Camera:none",
    "Windows 11, 1, video=id1",
    "Windows 11, Integrated, video=id0"
  })
  void aNumberOrANameFindsTheCamera(String system, String given, String url) {
    assertThat(url(system, given)).isEqualTo(url);
  }

  @ParameterizedTest
  @CsvSource({
    "Linux, webcam, several cameras have this name",
    "Windows 11, 3, 'the cameras are 0 (Integrated Camera), 1 (HD Webcam C920)'",
    "Windows 11, Integrated Camera:audio=Microphone, no such file or camera",
    "Mac OS X, 0:0, a name with a colon"
  })
  void otherNamesAreRefused(String system, String given, String cause) {
    assertThatThrownBy(() -> url(system, given)).hasMessageContaining(cause);
  }

  @Test
  void onlyWhatTheUserWantsIsAskedFor() {
    assertThat(new CameraDevice("0", "1280x720", 60).options(CameraApi.V4L2))
        .containsEntry("video_size", "1280x720")
        .containsEntry("framerate", "60.0");
    assertThat(new CameraDevice("0", "", 0).options(CameraApi.V4L2))
        .doesNotContainKeys("video_size", "framerate");
    assertThat(new CameraDevice("0", "", 0).options(CameraApi.AVFOUNDATION))
        .containsEntry("framerate", "30.0");
  }

  @ParameterizedTest
  @EnabledOnOs(OS.LINUX)
  @CsvSource({
    "9999, camera 9999: there is no such camera",
    "/dev/null, /dev/null: it cannot be opened as a camera (Inappropriate ioctl",
    "No Such Make, No Such Make: there is no such file or camera"
  })
  void video4LinuxSaysWhyACameraDoesNotOpen(String given, String cause) {
    assertThatThrownBy(() -> new LiveDecoder(LiveSource.parse(given, "", 0), () -> false))
        .hasMessageStartingWith(cause);
  }
}
