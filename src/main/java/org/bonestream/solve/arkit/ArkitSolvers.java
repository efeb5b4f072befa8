package org.bonestream.solve.arkit;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.OfflineSolver;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.floor.LiveFloor;
import org.bonestream.solve.floor.OfflineFloor;
import org.bonestream.solve.floor.RootMotionSource;
import org.bonestream.solve.floor.UngroundedPose;
import org.jspecify.annotations.Nullable;

/**
 * The solvers for ARKit's joints. The device has solved and smoothed the rotations already, so they
 * are kept, and the floor gives only the root's height and the contacts.
 */
public final class ArkitSolvers {
  private ArkitSolvers() {}

  public static LiveSolver<Frame> live(ArkitSkeleton neutral, SolveSettings settings) {
    JointPoses poses = new JointPoses(neutral, settings.twistShare());
    LiveFloor floor = new LiveFloor(settings);
    return new LiveSolver<>() {
      @Override
      public void accept(Frame frame, Consumer<Pose> out) {
        Pose seen = poses.read(frame);
        Pose pose = seen == null ? poses.held(frame.timestampUs()) : seen;
        if (poses.hasSeenSomebody()) {
          pose =
              standing(
                  pose,
                  floor.place(new UngroundedPose(pose, RootMotionSource.MEASURED), skeleton()));
        }
        out.accept(pose);
      }

      @Override
      public void flush(Consumer<Pose> out) {}

      @Override
      public Skeleton skeleton() {
        return poses.skeleton();
      }

      @Override
      public void transfer(StateIo io) throws IOException {
        io.version("the ARKit solver", 1);
        poses.transfer(io);
        floor.transfer(io);
      }
    };
  }

  public static OfflineSolver<Frame> archive(ArkitSkeleton neutral, SolveSettings settings) {
    return (take, out, findings) -> {
      JointPoses survey = new JointPoses(neutral, settings.twistShare());
      for (Frame frame : take) {
        survey.read(frame);
      }
      if (survey.hasRolledLimbs()) {
        findings.warn(
            "a limb's joint axes are half a turn from the built-in ARKit skeleton's and were turned"
                + " back; give the device's own skeleton with --arkit-neutral");
      }
      solve(take, new JointPoses(neutral, settings.twistShare()), survey.skeleton(), out);
      return survey.skeleton();
    };
  }

  private static void solve(
      Iterable<Frame> take, JointPoses poses, Skeleton skeleton, Consumer<Pose> out) {
    Iterator<Frame> ahead = take.iterator();
    Pose before = null;
    Pose after = nextSeen(ahead, poses);
    Deque<Pose> waiting = new ArrayDeque<>();
    OfflineFloor floor =
        new OfflineFloor(skeleton, placed -> out.accept(standing(waiting.remove(), placed)));
    for (Frame frame : take) {
      long nowUs = frame.timestampUs();
      Pose pose;
      if (after == null) {
        pose = poses.held(nowUs);
      } else if (nowUs < after.timestampUs()) {
        pose = poses.between(before == null ? after : before, after, nowUs);
      } else {
        pose = after;
        before = after;
        after = nextSeen(ahead, poses);
      }
      waiting.add(pose);
      floor.accept(new UngroundedPose(pose, RootMotionSource.MEASURED));
    }
    floor.end();
  }

  private static @Nullable Pose nextSeen(Iterator<Frame> frames, JointPoses poses) {
    Pose pose = null;
    while (pose == null && frames.hasNext()) {
      pose = poses.read(frames.next());
    }
    return pose;
  }

  private static Pose standing(Pose pose, Pose placed) {
    return pose.withRoot(placed.root()).withContacts(placed.contacts());
  }
}
