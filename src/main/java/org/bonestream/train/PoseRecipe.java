package org.bonestream.train;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.bonestream.common.BadInputException;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.body.BodySolvers;
import org.bonestream.solve.body.model.PoseModel;
import org.bonestream.solve.net.WeightsFile;
import org.bonestream.train.corpus.Corpus;
import org.bonestream.train.pose.PoseTraining;
import org.bonestream.train.pose.ValidationTake;

/** Trains the pose model, and measures the body solver with it. */
final class PoseRecipe implements Recipe {
  @Override
  public byte[] train(TrainingData data, long seed, double effort, Consumer<String> progress) {
    if (PoseRecipe.class.getResource("/ai/djl/pytorch/engine/PtEngine.class") == null) {
      throw new BadInputException(
          "training this model needs PyTorch, which is not in the jar; run it as ./bonestream train, which fetches it");
    }
    return WeightsFile.toBytes(
        new PoseTraining(data.motion(), data.corpus(), seed).run(effort, progress));
  }

  @Override
  public String evaluate(byte[] model, TrainingData data) {
    BodySolvers solvers =
        new BodySolvers(
            SolveSettings.DEFAULTS,
            new PoseModel(WeightsFile.fromBytes(model)),
            any -> ValidationTake.HALF_FOV_TANGENT);
    PoseErrors offline = new PoseErrors(Corpus.FRAMES_PER_SECOND);
    PoseErrors live = new PoseErrors(Corpus.FRAMES_PER_SECOND);
    for (ValidationTake take : ValidationTake.of(data.motion(), data.corpus())) {
      List<Pose> poses = new ArrayList<>();
      Skeleton skeleton = solvers.offline().solve(take.observations(), poses::add, new Findings());
      offline.add(take.truth(), take.skeleton(), poses, skeleton);
      poses.clear();
      LiveSolver<Observation> solver = solvers.live();
      take.observations().forEach(observation -> solver.accept(observation, poses::add));
      live.add(take.truth(), take.skeleton(), poses, solver.skeleton());
    }
    return "offline: " + offline + "\nlive: " + live;
  }
}
