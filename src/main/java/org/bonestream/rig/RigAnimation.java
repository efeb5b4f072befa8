package org.bonestream.rig;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.bonestream.math.Quaternions;
import org.bonestream.rig.reader.BvhMotion;
import org.bonestream.rig.reader.BvhMotion.BvhPose;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * The motion of a BVH file, as that of the 17 bones: the inverse of {@link ForwardPoser}. It is in
 * metres with +Y up, and keeps the file's origin.
 *
 * @param skeleton the performer's proportions
 * @param roots the middle of the hip joints in each frame
 * @param world each frame's 17 rotations from the T-pose
 */
public record RigAnimation(
    Skeleton skeleton, double frameSeconds, Vector3d[] roots, Quaterniond[][] world) {
  /** About how many frames are looked at to find the way up. */
  private static final int SAMPLED_FRAMES = 50;

  /** Reads a BVH file of any humanoid that {@link Rig} can map, or refuses it by name. */
  public static RigAnimation read(Path file) {
    BvhMotion motion = BvhMotion.read(file);
    Rig rig = Rig.load(file, null);
    Quaterniond toModel = new Quaterniond().rotationX(isZUp(rig, motion) ? -Math.PI / 2 : 0);
    Quaterniond[] fromTPose = new Quaterniond[rig.humanoid.tree().size()];
    Arrays.setAll(fromTPose, node -> rig.tPose.rotation(node).conjugate(new Quaterniond()));
    for (Bone hand : List.of(Bone.LEFT_HAND, Bone.RIGHT_HAND)) {
      fromTPose[rig.node(hand)].mul(
          TPose.handAlignment(rig.tPose, rig.humanoid, hand == Bone.LEFT_HAND ? 0 : 1).conjugate());
    }
    int hips = rig.node(Bone.HIPS);
    Vector3d toHipJoints =
        rig.tPose
            .midpoint(rig.node(Bone.LEFT_UPPER_LEG), rig.node(Bone.RIGHT_UPPER_LEG))
            .sub(rig.tPose.position(hips));
    Vector3d[] roots = new Vector3d[motion.frames()];
    Quaterniond[][] world = new Quaterniond[roots.length][];
    for (int frame = 0; frame < roots.length; frame++) {
      BvhPose pose = motion.pose(frame);
      world[frame] =
          bones(
              rig,
              node -> new Quaterniond(toModel).mul(pose.rotations()[node]).mul(fromTPose[node]));
      roots[frame] =
          toModel
              .transformUnit(pose.positions()[hips])
              .mul(rig.metersPerUnit)
              .add(world[frame][0].transformUnit(toHipJoints, new Vector3d()));
    }
    return new RigAnimation(new ForwardPoser(rig).skeleton(), motion.frameSeconds(), roots, world);
  }

  private static Quaterniond[] bones(Rig rig, IntFunction<Quaterniond> turns) {
    Quaterniond[] world = new Quaterniond[Bone.COUNT];
    for (Bone bone : Bone.ALL) {
      world[bone.ordinal()] =
          switch (bone) {
            case SPINE -> halfway(rig.humanoid.spine(), world[bone.parent()], turns);
            case NECK -> halfway(rig.humanoid.neck(), world[bone.parent()], turns);
            default -> turns.apply(rig.node(bone));
          };
    }
    return world;
  }

  /** The rotation in the middle of a chain, where {@link BoneDriver} puts its lower bone. */
  private static Quaterniond halfway(
      List<Integer> chain, Quaterniond base, IntFunction<Quaterniond> turns) {
    Quaterniond below = chain.size() == 1 ? base : turns.apply(chain.get(chain.size() / 2 - 1));
    return Quaternions.nlerp(below, turns.apply(chain.get((chain.size() - 1) / 2)), 0.5);
  }

  /**
   * BVH does not say whether Y or Z is up, and no single sign is safe: exporters turn the rest
   * pose, performers lie down, and floors are offset. So two of those three decide.
   */
  private static boolean isZUp(Rig rig, BvhMotion motion) {
    int foot = rig.node(Bone.LEFT_FOOT);
    int head = rig.node(Bone.HEAD);
    Vector3d body = new Vector3d();
    Vector3d offFloor = new Vector3d();
    for (int frame = 0; frame < motion.frames(); frame += 1 + motion.frames() / SAMPLED_FRAMES) {
      Vector3d[] positions = motion.pose(frame).positions();
      body.add(positions[head]).sub(positions[foot]);
      Vector3d lowest = new Vector3d(Double.MAX_VALUE);
      rig.humanoid.bones().values().forEach(node -> lowest.min(positions[node]));
      offFloor.add(lowest.absolute());
    }
    Vector3d rest = rig.restPose.between(foot, head);
    boolean restsAlongZ = rest.z > Math.abs(rest.y);
    boolean movesAlongZ = body.z > Math.abs(body.y);
    return restsAlongZ == movesAlongZ ? restsAlongZ : offFloor.z < offFloor.y;
  }
}
