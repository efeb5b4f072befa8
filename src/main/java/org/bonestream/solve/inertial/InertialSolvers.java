package org.bonestream.solve.inertial;

import org.bonestream.capture.Frame;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.OfflineSolver;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.inertial.calibration.SensorCalibration;
import org.bonestream.solve.net.Mlp;

/** The solvers for frames that came out of {@link SensorCalibration}. */
public final class InertialSolvers {
  /** Loaded when the first sensor frame comes. */
  private static final class ShippedInertialNetwork {
    static final Mlp MODEL = Mlp.resource(InertialSolvers.class, "inertial.mlp");
  }

  private InertialSolvers() {}

  public static LiveSolver<Frame> live(SensorSettings sensors, SolveSettings solve) {
    return live(ShippedInertialNetwork.MODEL, sensors, solve);
  }

  /** With weights other than the shipped ones. */
  public static LiveSolver<Frame> live(Mlp model, SensorSettings sensors, SolveSettings solve) {
    return new LiveInertial(model, sensors, solve);
  }

  public static OfflineSolver<Frame> archive(SensorSettings sensors, SolveSettings solve) {
    return archive(ShippedInertialNetwork.MODEL, sensors, solve);
  }

  /** With weights other than the shipped ones. */
  public static OfflineSolver<Frame> archive(
      Mlp model, SensorSettings sensors, SolveSettings solve) {
    return new OfflineInertial(model, sensors, solve);
  }
}
