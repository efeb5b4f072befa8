package org.bonestream.gateway.topics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.gateway.SampleMessages;
import org.bonestream.message.FrameParser;
import org.junit.jupiter.api.Test;

class CameraMeterTest {
  private final CameraMeter meter = new CameraMeter();

  @Test
  void theRateIsOnTheCamerasClockWhateverTheOrderAndPace() {
    for (int frame : new int[] {1, 0, 2, 2, 4, 3, 5}) {
      meter.add(visibleFrame(frame * 40_000L), 0);
    }
    assertThat(meter.status("p", "c", 100))
        .isEqualTo(new CameraMeter.CameraStatus("p", "c", "mediapipe33", "ok", 25, 0, 1, 0.1));
  }

  @Test
  void missingFramesAreCountedButAJumpOfTheClockIsNot() {
    for (int frame : new int[] {0, 1, 2, 3, 6, 7, 8, 9, 10, 1_000_000}) {
      meter.add(visibleFrame(frame * 40_000L), 0);
    }
    CameraMeter.CameraStatus status = meter.status("p", "c", 0);
    assertThat(status.state()).isEqualTo("dropping");
    assertThat(status.dropped()).isEqualTo(0.2);
    assertThat(status.fps()).isEqualTo(20);
  }

  @Test
  void eachFaultHasItsState() {
    String oneVisible = SampleMessages.frame("p", "c", 0, 0.25).replaceFirst("0\\.25", "1");
    meter.add(FrameParser.parse(oneVisible.getBytes(UTF_8)), 0);
    assertThat(meter.status("p", "c", 0).state()).isEqualTo("hidden");
    for (int frame = 1; frame < 4; frame++) {
      meter.add(new Frame("p", "c", "", frame, Frame.Landmarks.nobody(Layout.MEDIAPIPE33)), 0);
    }
    assertThat(meter.status("p", "c", 0).state()).isEqualTo("nobody");
    assertThat(meter.status("p", "c", 2001).state()).isEqualTo("silent");
    meter.end();
    assertThat(meter.status("p", "c", 2001).state()).isEqualTo("ended");
    meter.add(visibleFrame(0), 3000);
    assertThat(meter.status("p", "c", 3000).state()).isEqualTo("ok");
    for (int repeat = 0; repeat < 4; repeat++) {
      meter.add(visibleFrame(0), 3000);
    }
    assertThat(meter.status("p", "c", 3000).state()).isEqualTo("stuck");
  }

  private static Frame visibleFrame(long timestampUs) {
    return FrameParser.parse(SampleMessages.frame("p", timestampUs).getBytes(UTF_8));
  }
}
