package org.bonestream.solve.body;

import org.bonestream.capture.Observation;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.OfflineSolver;
import org.bonestream.solve.SolveSettings;

/** The solvers for landmarks of every layout. */
public final class BodySolvers {
  private BodySolvers() {}

  /** Gives each pose at once, from that frame and those before it. */
  public static LiveSolver<Observation> live(SolveSettings settings) {
    return new LiveBodySolver(settings);
  }

  /** Uses both past and future, over a whole take. */
  public static OfflineSolver<Observation> offline(SolveSettings settings) {
    return (take, out, findings) -> new OfflineBodySolver(settings).solve(take, out, findings);
  }
}
