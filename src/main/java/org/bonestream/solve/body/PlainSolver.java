package org.bonestream.solve.body;

import static org.bonestream.capture.Landmark.*;

import java.io.IOException;
import java.util.function.Consumer;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.common.StateIo;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.Smoothing;
import org.bonestream.solve.SolveSettings;
import org.joml.Matrix3d;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** One frame for each bone, straight from the landmarks. */
final class PlainSolver implements LiveSolver<Observation> {
  private final SolveSettings settings;
  private final float[] rotations = Pose.rest(0, Skeleton.STANDARD).rotations();
  private final float[] root = Pose.rest(0, Skeleton.STANDARD).root();
  private boolean started;

  PlainSolver(SolveSettings settings) {
    this.settings = settings;
  }

  @Override
  public void accept(Observation seen, Consumer<Pose> out) {
    float[] confidence = new float[Bone.COUNT];
    Pose before = new Pose(0, root, rotations, confidence, 0, Pose.NO_SOURCE_DATA);
    Quaterniond[] world = before.worldRotations();
    Vector3d up = line(seen, LEFT_HIP, LEFT_SHOULDER).add(line(seen, RIGHT_HIP, RIGHT_SHOULDER));
    Vector3d x = new Vector3d(1, 0, 0);
    Vector3d y = new Vector3d(0, 1, 0);
    aim(world, confidence, 0, line(seen, RIGHT_HIP, LEFT_HIP), up, x, y);
    aim(world, confidence, 8, line(seen, RIGHT_SHOULDER, LEFT_SHOULDER), up, x, y);
    world[0].nlerp(world[8], 0.5, world[7]);
    confidence[7] = confidence[8];
    world[10].set(world[8]);
    Vector3d face = line(seen, LEFT_EAR, NOSE).add(line(seen, RIGHT_EAR, NOSE));
    aim(world, confidence, 10, line(seen, RIGHT_EAR, LEFT_EAR), face, x, new Vector3d(0, -0.3, 1));
    world[8].nlerp(world[10], 0.4, world[9]);
    confidence[9] = confidence[10];
    for (int side = 0; side < 2; side++) {
      int leg = side == 0 ? 4 : 1;
      int arm = side == 0 ? 11 : 14;
      Vector3d outwards = new Vector3d(1 - 2 * side, 0, 0);
      limb(seen, world, confidence, leg, LEFT_HIP.ordinal() + side, new Vector3d(0, -1, 0), x);
      limb(
          seen,
          world,
          confidence,
          arm,
          LEFT_SHOULDER.ordinal() + side,
          outwards,
          new Vector3d(0, 2 * side - 1, 0));
      Vector3d foot = line(seen, ALL.get(29 + side), ALL.get(31 + side));
      Vector3d shin = world[leg + 1].transform(y, new Vector3d());
      aim(world, confidence, leg + 2, foot, shin, new Vector3d(0, -0.35, 1), y);
    }
    double share = started && settings.smoothing() != Smoothing.OFF ? 0.6 : 1;
    float[] local = Pose.localRotations(world);
    Pose now = new Pose(0, root, local, confidence, 0, Pose.NO_SOURCE_DATA);
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      Quaterniond target = now.rotation(bone, new Quaterniond());
      Pose.store(before.rotation(bone, new Quaterniond()).nlerp(target, share), rotations, bone);
    }
    Vector3d hips = point(seen, LEFT_HIP).add(point(seen, RIGHT_HIP)).mul(0.5);
    if (seen.origin() != Observation.Origin.HIPS && hips.isFinite()) {
      root[0] = (float) hips.x;
      root[1] = (float) hips.y;
      root[2] = (float) hips.z;
    }
    started = true;
    out.accept(
        new Pose(
            seen.timestampUs(), root.clone(), rotations.clone(), confidence, 0, now.sourceData()));
  }

  private static void limb(
      Observation seen,
      Quaterniond[] world,
      float[] confidence,
      int bone,
      int start,
      Vector3d restAxis,
      Vector3d restHinge) {
    Vector3d upper = line(seen, ALL.get(start), ALL.get(start + 2)).normalize();
    Vector3d lower = line(seen, ALL.get(start + 2), ALL.get(start + 4)).normalize();
    Quaterniond neutral = new Quaterniond(world[Bone.ALL.get(bone).parent()]);
    if (upper.isFinite()) {
      neutral.premul(
          new Quaterniond().rotationTo(neutral.transform(restAxis, new Vector3d()), upper));
    }
    Vector3d hinge = neutral.transform(restHinge, new Vector3d()).mul(0.3);
    hinge.add(upper.cross(lower, new Vector3d()));
    world[bone].set(neutral);
    aim(world, confidence, bone, upper, hinge, restAxis, restHinge);
    world[bone + 1].set(world[bone]);
    aim(world, confidence, bone + 1, lower, hinge, restAxis, restHinge);
    world[bone + 2].set(world[bone + 1]);
  }

  private static void aim(
      Quaterniond[] world,
      float[] confidence,
      int bone,
      Vector3d axis,
      Vector3d roll,
      Vector3d restAxis,
      Vector3d restRoll) {
    Quaterniond rotation = frame(axis, roll).mul(frame(restAxis, restRoll).conjugate());
    if (rotation.isFinite()) {
      world[bone].set(rotation).normalize();
      confidence[bone] = 1;
    }
  }

  private static Quaterniond frame(Vector3d axis, Vector3d roll) {
    Vector3d y = axis.normalize(new Vector3d());
    Vector3d x = y.cross(roll, new Vector3d()).normalize();
    return new Quaterniond().setFromNormalized(new Matrix3d(x, y, x.cross(y, new Vector3d())));
  }

  private static Vector3d line(Observation seen, Landmark from, Landmark to) {
    return point(seen, to).sub(point(seen, from));
  }

  private static Vector3d point(Observation seen, Landmark landmark) {
    int at = 3 * landmark.ordinal();
    return new Vector3d(seen.points()[at], seen.points()[at + 1], seen.points()[at + 2]);
  }

  @Override
  public void flush(Consumer<Pose> out) {}

  @Override
  public Skeleton skeleton() {
    return Skeleton.STANDARD;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("the body solver", 1);
    started = io.flag(started);
    io.floats(rotations);
    io.floats(root);
  }
}
