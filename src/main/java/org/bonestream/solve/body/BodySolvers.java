package org.bonestream.solve.body;

import org.bonestream.capture.Observation;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.OfflineSolver;
import org.bonestream.solve.Smoothing;
import org.bonestream.solve.SolveSettings;

/** The solvers for landmarks of every layout. */
public final class BodySolvers {
  private BodySolvers() {}

  /** Gives each pose at once, from that frame and those before it. */
  public static LiveSolver<Observation> live(SolveSettings settings) {
    return new LiveBodySolver(settings);
  }

  /** Looks ahead only if the smoothing is offline. */
  public static OfflineSolver<Observation> archive(SolveSettings settings) {
    return (take, out, findings) -> {
      if (settings.smoothing() == Smoothing.OFFLINE) {
        return new OfflineBodySolver(settings).solve(take, out, findings);
      }
      LiveSolver<Observation> solver = live(settings);
      take.forEach(seen -> solver.accept(seen, out));
      return solver.skeleton();
    };
  }
}
