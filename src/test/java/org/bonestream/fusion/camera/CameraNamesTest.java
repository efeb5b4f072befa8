package org.bonestream.fusion.camera;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.bonestream.common.BadInputException;
import org.bonestream.fusion.SimulatedStudio;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CameraNamesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          cam01_json;cam02_json | cam_02;cam_01 | 1;0
          Camera 1.mp4;Camera 10.mp4 | cam1;cam10;cam11 | 0;1
          Cam2;Cam1 | sesh_2022-09-01_synced_Cam1;sesh_2022-09-01_synced_Cam2 | 1;0
          cam7;cam11 | 11;12;7 | 2;0
          take3_left;take3_right | Right;Left | 1;0
          vid-camA;vid-camB | A;B | 0;1
          cam1;cam01 | cam01;cam1 | 1;0
          """)
  void matchesNamesThatDifferInSpelling(String recorded, String calibrated, String indices) {
    assertThat(
            CameraNames.match(
                List.of(recorded.split(";")), List.of(List.of(calibrated.split(";")))))
        .map(String::valueOf)
        .containsExactly(indices.split(";"));
  }

  @Test
  void neverMatchesByOrderAndListsBothSets() {
    assertThatThrownBy(
            () ->
                new SimulatedStudio(3)
                    .calibration()
                    .requireCameras(List.of("cam1", "cam2", "cam3")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("[cam1, cam2, cam3]", "[cam00, cam01, cam02]");
  }
}
