package org.bonestream.solve;

import java.io.Serializable;
import java.nio.file.Path;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.fusion.FusionSettings;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.CalibrationFiles;
import org.bonestream.solve.arkit.ArkitSettings;
import org.bonestream.solve.arkit.ArkitSkeleton;
import org.bonestream.solve.body.BodySolvers;
import org.bonestream.solve.body.model.PoseModel;
import org.bonestream.solve.inertial.SensorSettings;
import org.jspecify.annotations.Nullable;

/**
 * All that a solve depends on besides its frames, with files already read, so that it can be sent
 * to a cluster.
 *
 * @param fps the frame rate of finished takes; 0 for the input's own
 */
public record SolveConfig(
    CaptureSettings capture,
    FusionSettings fusion,
    @Nullable Calibration calibration,
    SolveSettings solve,
    SensorSettings sensors,
    ArkitSkeleton arkit,
    double fps)
    implements Serializable {

  public static SolveConfig load(
      CaptureSettings capture,
      FusionSettings fusion,
      SolveSettings solve,
      SensorSettings sensors,
      ArkitSettings arkit,
      double fps) {
    Calibration calibration =
        fusion.calibration().isEmpty()
            ? null
            : CalibrationFiles.read(Path.of(fusion.calibration()));
    return new SolveConfig(
        capture, fusion, calibration, solve, sensors, ArkitSkeleton.load(arkit), fps);
  }

  SolveConfig withSmoothing(Smoothing smoothing) {
    return with(
        new SolveSettings(
            smoothing, solve.strength(), solve.fieldOfView(), solve.twistShare(), solve.height()));
  }

  BodySolvers bodySolvers() {
    return new BodySolvers(
        solve,
        PoseModel.shipped(),
        calibration == null ? observation -> 0 : calibration::halfDiagonalTangent);
  }

  public SolveConfig with(SolveSettings other) {
    return new SolveConfig(capture, fusion, calibration, other, sensors, arkit, fps);
  }
}
