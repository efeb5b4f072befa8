package org.bonestream.solve.inertial;

import java.io.IOException;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.common.StateIo;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.ArchiveSolver;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.SolveSettings;
import org.joml.Quaterniond;

/** The solvers for frames that came out of {@link SensorCalibration}. */
public final class InertialSolvers {
  private static final int[] NEAREST_SENSOR = {5, 3, 3, 3, 2, 2, 2, 5, 5, 4, 4, 0, 0, 0, 1, 1, 1};

  private InertialSolvers() {}

  public static LiveSolver<Frame> live(SensorSettings sensors, SolveSettings solve) {
    return new LiveSolver<>() {
      @Override
      public void accept(Frame frame, Consumer<Pose> out) {
        Reading reading = Reading.calibrated(frame);
        Quaterniond[] world = new Quaterniond[Bone.COUNT];
        for (int bone = 0; bone < Bone.COUNT; bone++) {
          world[bone] = reading.orientations[NEAREST_SENSOR[bone]];
        }
        Pose rest = Pose.rest(frame.timestampUs(), Skeleton.STANDARD);
        out.accept(
            new Pose(
                rest.timestampUs(),
                rest.root(),
                Pose.localRotations(world),
                rest.confidence(),
                0,
                rest.sourceData()));
      }

      @Override
      public void flush(Consumer<Pose> out) {}

      @Override
      public Skeleton skeleton() {
        return Skeleton.STANDARD;
      }

      @Override
      public void transfer(StateIo io) throws IOException {
        io.version("the inertial solver", 1);
      }
    };
  }

  public static ArchiveSolver<Frame> archive(SensorSettings sensors, SolveSettings solve) {
    return (take, out, findings) -> {
      LiveSolver<Frame> solver = live(sensors, solve);
      take.forEach(frame -> solver.accept(frame, out));
      return solver.skeleton();
    };
  }
}
