package org.bonestream.solve.body;

import java.util.function.ToDoubleFunction;
import org.bonestream.capture.Observation;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.OfflineSolver;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.body.model.PoseModel;

/**
 * The solvers for landmarks of every layout.
 *
 * @param calibratedTangent gives the tangent of half the field of view across the diagonal of an
 *     observation's image, or 0 if no calibration has its camera
 */
public record BodySolvers(
    SolveSettings settings, PoseModel model, ToDoubleFunction<Observation> calibratedTangent) {
  /** With the shipped model, and no calibration. */
  public BodySolvers(SolveSettings settings) {
    this(settings, PoseModel.shipped(), observation -> 0);
  }

  /** Gives each pose at once, from that frame and those before it. */
  public LiveSolver<Observation> live() {
    return new LiveBodySolver(settings, model, new FieldOfView(settings, calibratedTangent));
  }

  /** Uses both past and future, over a whole take. */
  public OfflineSolver<Observation> offline() {
    return (take, out, findings) ->
        new OfflineBodySolver(settings, model, new FieldOfView(settings, calibratedTangent))
            .solve(take, out, findings);
  }
}
