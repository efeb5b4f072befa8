package org.bonestream.export.table;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.bonestream.export.Motions;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;

/** Takes whose angles, positions and times are known exactly. */
final class KnownMotions {
  static final int FPS = 50;
  static final long START_US = 1_700_000_000_000_000L;

  private KnownMotions() {}

  /** A T-pose with full confidence, whose knees are bent by so many degrees. */
  static Pose pose(double leftKnee, double rightKnee, int contacts) {
    Pose rest = Pose.rest(0, Skeleton.STANDARD);
    Arrays.fill(rest.confidence(), 1);
    bend(rest, Bone.LEFT_LOWER_LEG, leftKnee);
    bend(rest, Bone.RIGHT_LOWER_LEG, rightKnee);
    return rest.withContacts(contacts);
  }

  static Motion take(String performer, int frames, DoubleFunction<Pose> atSeconds) {
    Iterable<Pose> poses =
        () ->
            IntStream.range(0, frames)
                .mapToObj(
                    i ->
                        atSeconds
                            .apply((double) i / FPS)
                            .withTimestamp(START_US + i * 1_000_000L / FPS))
                .iterator();
    return new Motion(
        performer, "first", "mediapipe33", Skeleton.STANDARD, frames, 1.0 / FPS, poses);
  }

  /** Writes {@code first.csv} and {@code first.parquet}. */
  static void archive(Motion motion, Path folder) throws IOException {
    Motions.write(Motions.exporter("--format", "csv,parquet"), motion, folder.resolve("first"));
  }

  private static void bend(Pose pose, Bone bone, double degrees) {
    Pose.store(
        new Quaterniond().rotationX(Math.toRadians(degrees)), pose.rotations(), bone.ordinal());
  }
}
