package org.bonestream.solve.body;

import org.bonestream.capture.Observation;
import org.bonestream.solve.ArchiveSolver;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.SolveSettings;

/** The solvers for landmarks of every layout. */
public final class BodySolvers {
  private BodySolvers() {}

  /** Gives each pose at once, from that frame and those before it. */
  public static LiveSolver<Observation> live(SolveSettings settings) {
    return new PlainSolver(settings);
  }

  public static ArchiveSolver<Observation> archive(SolveSettings settings) {
    return (take, out, findings) -> {
      LiveSolver<Observation> solver = live(settings);
      take.forEach(seen -> solver.accept(seen, out));
      return solver.skeleton();
    };
  }
}
