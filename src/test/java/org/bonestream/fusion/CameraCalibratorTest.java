package org.bonestream.fusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.bonestream.capture.Findings;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.Camera;
import org.junit.jupiter.api.Test;

class CameraCalibratorTest {
  private final SimulatedStudio studio = new SimulatedStudio(3);

  @Test
  void calibratingFindsFocalLengthsAndScalesToTheGivenHeight() {
    Calibration found =
        CameraCalibrator.calibrate(
            studio.capture(8), FusionSettings.DEFAULTS, null, 1.1 * 1.72, new Findings());
    for (int i = 0; i < 3; i++) {
      Camera camera = found.cameras().get(i);
      assertThat(camera.lens().fx()).isCloseTo(900, within(45.0));
      assertThat(camera.center().y).isCloseTo(1.1 * studio.camera(i).center().y, within(0.1));
      assertThat(camera.forward().angle(studio.camera(i).forward()))
          .isLessThan(Math.toRadians(1.5));
    }
  }
}
