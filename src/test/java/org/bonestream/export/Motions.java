package org.bonestream.export;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.testing.InProcessConverter;
import org.bonestream.testing.ReferenceData;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** Builds test poses and takes at 30 frames a second, and exports them. */
public final class Motions {
  public static final List<String> CLIPS =
      List.of(
          "boxing",
          "dance-spin",
          "jump",
          "kick",
          "pick-up",
          "run",
          "sit-stand",
          "stretch",
          "sword-swing",
          "walk-turn",
          "walk-u-turn",
          "wave");

  private Motions() {}

  public static Motion of(List<Pose> poses) {
    return of(Skeleton.STANDARD, poses.size(), poses::get);
  }

  /** Poses are made as they are read, so the take may be of any length. */
  public static Motion of(Skeleton skeleton, int frames, IntFunction<Pose> pose) {
    Iterable<Pose> poses =
        () ->
            IntStream.range(0, frames)
                .mapToObj(i -> pose.apply(i).withTimestamp(Math.round(i * 1e6 / 30)))
                .iterator();
    return new Motion("p1", "take", "mediapipe33", skeleton, frames, 1.0 / 30, poses);
  }

  public static List<Pose> poses(Motion motion) {
    List<Pose> poses = new ArrayList<>();
    motion.poses().forEach(poses::add);
    return poses;
  }

  /** The T-pose, but for these local rotations. */
  public static Pose pose(Map<Bone, Quaterniond> rotations) {
    Pose pose = Pose.rest(0, Skeleton.STANDARD);
    rotations.forEach((bone, rotation) -> Pose.store(rotation, pose.rotations(), bone.ordinal()));
    return pose;
  }

  public static Quaterniond rotation(double degrees, double x, double y, double z) {
    return new Quaterniond().rotationAxis(Math.toRadians(degrees), x, y, z);
  }

  public static Quaterniond randomRotation(Random random) {
    return new Quaterniond(
            random.nextGaussian(),
            random.nextGaussian(),
            random.nextGaussian(),
            random.nextGaussian())
        .normalize();
  }

  /** A random rotation for every bone, with the root so high that no foot is near the floor. */
  public static Pose randomPose(Random random) {
    Pose pose = Pose.rest(0, Skeleton.STANDARD);
    Bone.ALL.forEach(bone -> Pose.store(randomRotation(random), pose.rotations(), bone.ordinal()));
    pose.root()[0] = random.nextFloat();
    pose.root()[1] = 2 + random.nextFloat();
    pose.root()[2] = -random.nextFloat();
    return pose;
  }

  public static double degreesBetween(Quaterniond a, Quaterniond b) {
    Quaterniond between = a.conjugate(new Quaterniond()).mul(b).normalize();
    double sine = new Vector3d(between.x, between.y, between.z).length();
    return Math.toDegrees(2 * Math.atan2(sine, Math.abs(between.w)));
  }

  /**
   * Three seconds of a procedural walk along +Z on the standard skeleton. The pelvis sways, the
   * feet stay level, and the root is placed so that the stance ankle is exactly still.
   */
  public static Motion walk() {
    int framesPerStep = 15;
    List<Pose> poses = new ArrayList<>();
    Vector3d planted = Skeleton.STANDARD.restPosition(Bone.LEFT_FOOT.ordinal(), new Vector3d());
    for (int frame = 0; frame < 6 * framesPerStep; frame++) {
      Pose pose = walkingPose(Math.PI * frame / framesPerStep);
      boolean leftStance = frame / framesPerStep % 2 == 0;
      Vector3d[] joints = Skeleton.STANDARD.positions(pose);
      Vector3d stance = joints[(leftStance ? Bone.LEFT_FOOT : Bone.RIGHT_FOOT).ordinal()];
      if (frame > 0 && frame % framesPerStep == 0) {
        Vector3d leaving = joints[(leftStance ? Bone.RIGHT_FOOT : Bone.LEFT_FOOT).ordinal()];
        planted.add(stance.x - leaving.x, 0, stance.z - leaving.z);
      }
      for (int axis = 0; axis < 3; axis++) {
        pose.root()[axis] += (float) (planted.get(axis) - stance.get(axis));
      }
      poses.add(pose.withContacts(leftStance ? Pose.LEFT_FOOT_DOWN : Pose.RIGHT_FOOT_DOWN));
    }
    return of(poses);
  }

  /** The left foot lands at phase 0, and the right one at pi. */
  private static Pose walkingPose(double phaseRadians) {
    Map<Bone, Quaterniond> rotations = new EnumMap<>(Bone.class);
    double pelvisYaw = -8 * Math.cos(phaseRadians);
    rotations.put(Bone.HIPS, rotation(pelvisYaw, 0, 1, 0));
    rotations.put(Bone.CHEST, rotation(-pelvisYaw, 0, 1, 0));
    for (int side : new int[] {1, -1}) {
      int thigh = (side == 1 ? Bone.LEFT_UPPER_LEG : Bone.RIGHT_UPPER_LEG).ordinal();
      double swing = -18 * side * Math.cos(phaseRadians);
      double knee = 20 + 45 * Math.max(0, -side * Math.sin(phaseRadians));
      rotations.put(
          Bone.ALL.get(thigh),
          rotation(-pelvisYaw, 0, 1, 0).mul(rotation(swing - knee / 2, 1, 0, 0)));
      rotations.put(Bone.ALL.get(thigh + 1), rotation(knee, 1, 0, 0));
      rotations.put(Bone.ALL.get(thigh + 2), rotation(-swing - knee / 2, 1, 0, 0));
      rotations.put(
          side == 1 ? Bone.LEFT_UPPER_ARM : Bone.RIGHT_UPPER_ARM,
          rotation(-swing, 1, 0, 0).mul(rotation(-75 * side, 0, 0, 1)));
    }
    return pose(rotations);
  }

  /** A benchmark clip's true motion, on its avatar's proportions. It needs the reference data. */
  public static Motion truth(String clip) throws IOException {
    ObjectMapper json = new ObjectMapper();
    List<Pose> poses = new ArrayList<>();
    List<Double> ankleHeights = new ArrayList<>();
    double[] rest = new double[3 * Bone.COUNT];
    for (String line :
        Files.readAllLines(ReferenceData.path("benchmark/" + clip + "/truth.jsonl"))) {
      JsonNode row = json.readTree(line);
      double[][] positions = json.treeToValue(row.get("positions"), double[][].class);
      Quaterniond[] world =
          Arrays.stream(json.treeToValue(row.get("world_rotations"), double[][].class))
              .map(q -> new Quaterniond(q[0], q[1], q[2], q[3]).normalize())
              .toArray(Quaterniond[]::new);
      for (int bone = 1; poses.isEmpty() && bone < Bone.COUNT; bone++) {
        int parent = Bone.ALL.get(bone).parent();
        Vector3d offset =
            world[parent].transformInverse(
                new Vector3d(positions[bone]).sub(new Vector3d(positions[parent])));
        for (int axis = 0; axis < 3; axis++) {
          rest[3 * bone + axis] = rest[3 * parent + axis] + offset.get(axis);
        }
      }
      ankleHeights.add(
          Math.min(
              positions[Bone.LEFT_FOOT.ordinal()][1], positions[Bone.RIGHT_FOOT.ordinal()][1]));
      float[] root = {(float) positions[0][0], (float) positions[0][1], (float) positions[0][2]};
      poses.add(new Pose(0, root, Pose.localRotations(world), new float[Bone.COUNT], 0));
    }
    double lift =
        ankleHeights.stream().sorted().toList().get(ankleHeights.size() / 10)
            - rest[3 * Bone.LEFT_FOOT.ordinal() + 1];
    Arrays.setAll(rest, i -> rest[i] + (i % 3 == 1 ? lift : 0));
    return of(new Skeleton(rest), poses.size(), poses::get);
  }

  /** The exporter that these flags of {@code convert} give. */
  public static Exporter exporter(Object... flags) {
    return Exporter.create(
        InProcessConverter.settings(
                Arrays.stream(flags).map(String::valueOf).toArray(String[]::new))
            .export());
  }

  /** Writes all of an exporter's formats as {@code NAME.*}, and returns the files in that order. */
  public static List<Path> write(Exporter exporter, Motion motion, Path name) throws IOException {
    Files.createDirectories(name.getParent());
    List<Path> files = new ArrayList<>();
    for (OutputFile output : exporter.outputs(motion)) {
      files.add(name.resolveSibling(name.getFileName() + output.suffix()));
      try (OutputStream out = Files.newOutputStream(files.get(files.size() - 1))) {
        output.write(out);
      }
    }
    return files;
  }
}
