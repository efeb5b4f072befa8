package org.bonestream.solve.inertial;

import org.bonestream.capture.Frame;
import org.bonestream.solve.ArchiveSolver;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.net.Mlp;

/** The solvers for frames that came out of {@link SensorCalibration}. */
public final class InertialSolvers {
  /** Loaded when the first sensor frame comes. */
  private static final class Shipped {
    static final Mlp MODEL = Mlp.resource(InertialSolvers.class, "inertial.mlp");
  }

  private InertialSolvers() {}

  public static LiveSolver<Frame> live(SensorSettings sensors, SolveSettings solve) {
    return live(Shipped.MODEL, sensors, solve);
  }

  /** With weights other than the shipped ones. */
  public static LiveSolver<Frame> live(Mlp model, SensorSettings sensors, SolveSettings solve) {
    return new LiveInertial(model, sensors, solve);
  }

  public static ArchiveSolver<Frame> archive(SensorSettings sensors, SolveSettings solve) {
    return archive(Shipped.MODEL, sensors, solve);
  }

  /** With weights other than the shipped ones. */
  public static ArchiveSolver<Frame> archive(
      Mlp model, SensorSettings sensors, SolveSettings solve) {
    return new ArchiveInertial(model, sensors, solve);
  }
}
