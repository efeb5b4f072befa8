package org.bonestream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import org.bonestream.acquisition.CameraProgress;
import org.bonestream.acquisition.NamedSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code capture} does before it opens anything, and what it shows. */
class CaptureCommandTest {
  @Test
  void camerasGetNamesWithoutSecrets() {
    List<String> sources =
        List.of(
            "0",
            "/dev/video2",
            "sample-videos/salsa/cam1.mp4",
            "left=rtsp://u:secret@127.0.0.1/a?b=c",
            "RTSP://u:se@cret@localhost:8554/a",
            "rtsp://127.0.0.1/user=u&password=secret&channel=1",
            "rtsps://127.0.0.1/secret");
    List<NamedSource> cameras = NamedSource.parse(sources, "", 0);

    assertThat(cameras)
        .extracting(NamedSource::camera)
        .containsExactly(
            "cam0", "video2", "cam1", "left", "localhost", "127.0.0.1-6", "127.0.0.1-7");
    assertThat(cameras).noneMatch(camera -> camera.source().label().contains("cret"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          capture rtsp://u:se/cret@HOST/a --performer p | source 1: the address must be
          capture 0 http://u:secret@HOST/a --performer p | source 2: it is no file or camera
          capture u:secret@HOST/a --performer p | must start with rtsp://
          capture 127.0.0.1/user=u&password=secret --performer p | must start with rtsp://
          capture 0 --performer rtsp://u:secret@HOST/a | --performer must be a name
          capture 0 --performer p --take rtsp://u:secret@HOST | --take must be a name
          capture 0 --performer p --detector rtsp://u:secret@HOST/ | [hidden]
          capture 0 --performer p --set rtsp://u:secret@HOST/a | [hidden]
          captur rtsp://u:secret@HOST/a | [hidden]
          capture 0 --performer p --gateway http://HOST/?token=secret | --gateway must be like
          capture 0 --performer p --gateway HOST --bootstrap HOST | not both
          capture a=0 a=1 --performer p | two cameras are named a
          capture missing.mp4 --performer p | missing.mp4: no such file
          capture sample-videos/salsa --performer p | is a folder
          capture 0 --performer p --size large | --size must be
          capture 0 | --performer
          """)
  void mistakesGetOneLineThatShowsNoPassword(String arguments, String cause) throws IOException {
    StringWriter errors = new StringWriter();
    // Whatever a missed mistake would connect to is this socket.
    try (ServerSocket own = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String[] words =
          (arguments.replace("HOST", "127.0.0.1:" + own.getLocalPort())
                  + " --set=kafka.port="
                  + own.getLocalPort())
              .split(" ", -1);
      assertThat(Main.commandLine(words).setErr(new PrintWriter(errors, true)).execute(words))
          .isEqualTo(2);
    }
    assertThat(errors.toString()).contains(cause).doesNotContain("cret");
  }

  @Test
  void aTerminalShowsTheRatesInPlace() {
    StringWriter shown = new StringWriter();
    try (CaptureDisplay display = new CaptureDisplay(new PrintWriter(shown), true)) {
      display.update(List.of(new CameraProgress("left", 10, 0, 0, "")), 0, 0);
      display.update(
          List.of(new CameraProgress("left", 59, 11, 0, "nobody in view")), 7, 2_000_000_000);
      display.warn("a\nb");
    }
    String lines =
        "left: 24.5 fps, 11 skipped, nobody in view\n7 frames not yet sent\n\033[2F\033[J";
    assertThat(shown.toString())
        .isEqualToNormalizingNewlines(lines + "warning: a\\u000ab\n" + lines);
  }
}
