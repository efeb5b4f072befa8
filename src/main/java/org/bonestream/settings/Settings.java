package org.bonestream.settings;

import java.io.Serializable;
import java.util.Map;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.export.ExportSettings;
import org.bonestream.fusion.FusionSettings;
import org.bonestream.gateway.GatewaySettings;
import org.bonestream.input.InputSettings;
import org.bonestream.solve.SolveConfig;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.arkit.ArkitSettings;
import org.bonestream.solve.inertial.SensorSettings;

/**
 * Everything that a job file can say. Each component is one of its sections.
 *
 * @param flink Flink's own options, by their dotted names
 */
public record Settings(
    JobSettings job,
    KafkaSettings kafka,
    Map<String, String> flink,
    TakeSettings takes,
    InputSettings input,
    CaptureSettings capture,
    FusionSettings fusion,
    SolveSettings solve,
    SensorSettings sensors,
    ArkitSettings arkit,
    ExportSettings export,
    GatewaySettings gateway)
    implements Serializable {
  public static final Settings DEFAULTS =
      new Settings(
          JobSettings.DEFAULTS,
          KafkaSettings.DEFAULTS,
          Map.of(),
          TakeSettings.DEFAULTS,
          InputSettings.DEFAULTS,
          CaptureSettings.DEFAULTS,
          FusionSettings.DEFAULTS,
          SolveSettings.DEFAULTS,
          SensorSettings.DEFAULTS,
          ArkitSettings.DEFAULTS,
          ExportSettings.DEFAULTS,
          GatewaySettings.DEFAULTS);

  public Settings {
    flink = Map.copyOf(flink);
    // Whoever gives a calibration has views of one scene, whatever the files are called.
    if (!fusion.calibration().isEmpty() && input.cameras().isEmpty()) {
      input =
          new InputSettings(
              input.fps(),
              input.layout(),
              InputSettings.TOGETHER,
              input.detector(),
              input.models());
    }
  }

  /** Reads the files that a solve needs. */
  public SolveConfig solveConfig() {
    return SolveConfig.load(capture, fusion, solve, sensors, arkit, input.fps());
  }
}
