package org.bonestream.train;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.inertial.InertialOutputs;
import org.bonestream.solve.inertial.InertialSolvers;
import org.bonestream.solve.inertial.SensorSettings;
import org.bonestream.solve.inertial.SensorWindow;
import org.bonestream.solve.net.Mlp;
import org.bonestream.solve.net.WeightsFile;
import org.bonestream.train.motion.MotionClip;
import org.bonestream.train.motion.MotionLibrary;
import org.bonestream.train.motion.SplitMix64;

/** Trains and evaluates the network that estimates a body from six inertial sensors. */
final class InertialRecipe implements Recipe {
  private static final List<Integer> WIDTHS =
      List.of(SensorWindow.SIZE, 256, 256, 256, InertialOutputs.SIZE);
  private static final int EXAMPLES = 5_000_000;

  /** Root motion drifts, so it is measured over clips of a known length: 5 seconds. */
  private static final int CLIP_FRAMES = 300;

  @Override
  public byte[] train(TrainingData data, long seed, double effort, Consumer<String> progress) {
    Trainer.Schedule schedule =
        new Trainer.Schedule(WIDTHS, (int) (EXAMPLES * effort), 2e-3, 0.1, seed);
    return WeightsFile.toBytes(
        Trainer.train(new InertialDataset(data.motion()), schedule, progress).layers());
  }

  @Override
  public String evaluate(byte[] model, TrainingData data) {
    Mlp network = new Mlp(WeightsFile.fromBytes(model));
    SplitMix64 random = new SplitMix64(0);
    PoseErrors offline = new PoseErrors(MotionLibrary.FRAMES_PER_SECOND);
    PoseErrors live = new PoseErrors(MotionLibrary.FRAMES_PER_SECOND);
    for (MotionClip clip : MotionClip.split(data.motion(), CLIP_FRAMES, 1)) {
      List<Frame> frames = new SimulatedImus(1, 0, 0).record(clip, clip.bodies(), random);
      List<Pose> poses = new ArrayList<>();
      InertialSolvers.offline(network, SensorSettings.DEFAULTS, SolveSettings.DEFAULTS)
          .solve(frames, poses::add, new Findings());
      offline.add(clip, Skeleton.STANDARD, poses, Skeleton.STANDARD);
      poses.clear();
      LiveSolver<Frame> solver =
          InertialSolvers.live(network, SensorSettings.DEFAULTS, SolveSettings.DEFAULTS);
      frames.forEach(frame -> solver.accept(frame, poses::add));
      solver.flush(poses::add);
      live.add(clip, Skeleton.STANDARD, poses, Skeleton.STANDARD);
    }
    return "offline: " + offline + "\nlive: " + live;
  }
}
