package org.bonestream.solve.inertial;

import org.bonestream.capture.Frame;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.OfflineSolver;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.inertial.calibration.SensorCalibration;
import org.bonestream.solve.net.Mlp;
import org.bonestream.solve.net.WeightsFile;

/**
 * The solvers for frames that came out of {@link SensorCalibration}. The six sensor positions are
 * those of TransPose (Yi, Zhou and Xu, 2021); the network and its features are our own.
 */
public final class InertialSolvers {
  /** Holds the weights, so that they are loaded only when the first sensor frame comes. */
  private static final class ShippedInertialNetwork {
    static final Mlp MODEL = new Mlp(WeightsFile.resource(InertialSolvers.class, "inertial.mlp"));
  }

  private InertialSolvers() {}

  public static LiveSolver<Frame> live(SensorSettings sensors, SolveSettings solve) {
    return live(ShippedInertialNetwork.MODEL, sensors, solve);
  }

  /** The live solver with weights other than the shipped ones. */
  public static LiveSolver<Frame> live(Mlp model, SensorSettings sensors, SolveSettings solve) {
    return new LiveInertial(model, sensors, solve);
  }

  public static OfflineSolver<Frame> offline(SensorSettings sensors, SolveSettings solve) {
    return offline(ShippedInertialNetwork.MODEL, sensors, solve);
  }

  /** The offline solver with weights other than the shipped ones. */
  public static OfflineSolver<Frame> offline(
      Mlp model, SensorSettings sensors, SolveSettings solve) {
    return new OfflineInertial(model, sensors, solve);
  }
}
