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
import org.bonestream.solve.floor.ContactEvidence;
import org.bonestream.solve.floor.LiveFloor;
import org.bonestream.solve.floor.OfflineFloor;
import org.bonestream.solve.floor.UngroundedPose;
import org.jspecify.annotations.Nullable;

/**
 * The solvers for ARKit's joints. The device has solved and smoothed the rotations already, so they
 * are kept, and the floor gives only the root's height and the contacts.
 */
public final class ArkitSolvers {
  private ArkitSolvers() {}

  public static LiveSolver<Frame> live(ArkitSkeleton neutral, SolveSettings settings) {
    ArkitPoseReader reader = new ArkitPoseReader(neutral, settings.twistShare());
    LiveFloor floor = new LiveFloor(settings);
    return new LiveSolver<>() {
      @Override
      public void accept(Frame frame, Consumer<Pose> out) {
        Pose tracked = reader.read(frame);
        Pose pose = tracked == null ? reader.held(frame.timestampUs()) : tracked;
        if (reader.hasSeenPerson()) {
          pose =
              withFloorResult(
                  pose,
                  floor.place(
                      new UngroundedPose(pose, false, ContactEvidence.ofFeet(0, 0)), skeleton()));
        }
        out.accept(pose);
      }

      @Override
      public void flush(Consumer<Pose> out) {}

      @Override
      public Skeleton skeleton() {
        return reader.skeleton();
      }

      @Override
      public void transfer(StateIo io) throws IOException {
        io.version("the ARKit solver", 1);
        reader.transfer(io);
        floor.transfer(io);
      }
    };
  }

  public static OfflineSolver<Frame> offline(ArkitSkeleton neutral, SolveSettings settings) {
    return (take, out, findings) -> {
      ArkitPoseReader firstPass = new ArkitPoseReader(neutral, settings.twistShare());
      for (Frame frame : take) {
        firstPass.read(frame);
      }
      if (firstPass.hasRolledLimbs()) {
        findings.warn(
            "a limb's joint axes are half a turn from the built-in ARKit skeleton's and were turned"
                + " back; give the device's own skeleton with --arkit-neutral");
      }
      solve(take, new ArkitPoseReader(neutral, settings.twistShare()), firstPass.skeleton(), out);
      return firstPass.skeleton();
    };
  }

  private static void solve(
      Iterable<Frame> take, ArkitPoseReader reader, Skeleton skeleton, Consumer<Pose> out) {
    Iterator<Frame> ahead = take.iterator();
    Pose before = null;
    Pose after = nextTracked(ahead, reader);
    Deque<Pose> waiting = new ArrayDeque<>();
    OfflineFloor floor =
        new OfflineFloor(
            skeleton, grounded -> out.accept(withFloorResult(waiting.remove(), grounded)));
    for (Frame frame : take) {
      long nowUs = frame.timestampUs();
      Pose pose;
      if (after == null) {
        pose = reader.held(nowUs);
      } else if (nowUs < after.timestampUs()) {
        pose = reader.interpolate(before == null ? after : before, after, nowUs);
      } else {
        pose = after;
        before = after;
        after = nextTracked(ahead, reader);
      }
      waiting.add(pose);
      floor.accept(new UngroundedPose(pose, false, ContactEvidence.ofFeet(0, 0)));
    }
    floor.end();
  }

  private static @Nullable Pose nextTracked(Iterator<Frame> frames, ArkitPoseReader reader) {
    Pose pose = null;
    while (pose == null && frames.hasNext()) {
      pose = reader.read(frames.next());
    }
    return pose;
  }

  /**
   * Takes only the root and the contacts from the floor's result, and keeps the device's rotations.
   */
  private static Pose withFloorResult(Pose pose, Pose grounded) {
    return pose.withRoot(grounded.root()).withContacts(grounded.contacts());
  }
}
