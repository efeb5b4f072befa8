package org.bonestream.rig;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import org.bonestream.export.Motions;
import org.bonestream.export.PlayedAnimation;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.joml.Vector3d;

/** Measures how a played rig differs from the built-in skeleton, over all takes that were added. */
public final class RetargetingError {
  /** An ankle that is slower than this counts as planted, as in the benchmark. */
  private static final double PLANTED_METERS_PER_SECOND = 0.15;

  private static final List<Bone> LIMB_ENDS =
      List.of(
          Bone.LEFT_LOWER_ARM,
          Bone.LEFT_HAND,
          Bone.RIGHT_LOWER_ARM,
          Bone.RIGHT_HAND,
          Bone.LEFT_LOWER_LEG,
          Bone.LEFT_FOOT,
          Bone.RIGHT_LOWER_LEG,
          Bone.RIGHT_FOOT);

  /** Degrees between each long limb bone and the built-in skeleton's. */
  public final DoubleSummaryStatistics directionDegrees = new DoubleSummaryStatistics();

  /** A planted ankle's speed over the floor beyond the performer's own at scale, in cm/s. */
  final DoubleSummaryStatistics extraSlide = new DoubleSummaryStatistics();

  /** An ankle's whole speed over the floor while the pose says that its foot is down, in cm/s. */
  public final DoubleSummaryStatistics contactSlide = new DoubleSummaryStatistics();

  /**
   * Adds a take.
   *
   * @param names the rig's node for each bone of a limb
   * @param metersPerUnit the unit of the played file
   */
  public RetargetingError add(
      Motion motion, PlayedAnimation played, Function<Bone, String> names, double metersPerUnit) {
    Vector3d[] previousSource = null;
    Vector3d[] previousRig = null;
    List<Pose> poses = Motions.poses(motion);
    for (int frame = 0; frame < poses.size(); frame++) {
      Vector3d[] source = motion.skeleton().positions(poses.get(frame));
      Vector3d[] rig = new Vector3d[Bone.COUNT];
      for (Bone end : LIMB_ENDS) {
        for (int bone : new int[] {end.parent(), end.ordinal()}) {
          if (rig[bone] == null) {
            rig[bone] = played.position(names.apply(Bone.ALL.get(bone)), frame).mul(metersPerUnit);
          }
        }
        directionDegrees.accept(
            Math.toDegrees(
                boneVector(rig, end.ordinal()).angle(boneVector(source, end.ordinal()))));
      }
      for (int ankle : new int[] {Bone.LEFT_FOOT.ordinal(), Bone.RIGHT_FOOT.ordinal()}) {
        int contactBit =
            ankle == Bone.LEFT_FOOT.ordinal() ? Pose.LEFT_FOOT_DOWN : Pose.RIGHT_FOOT_DOWN;
        if (frame > 0
            && (poses.get(frame - 1).contacts() & poses.get(frame).contacts() & contactBit) != 0) {
          double step = rig[ankle].sub(previousRig[ankle], new Vector3d()).mul(1, 0, 1).length();
          contactSlide.accept(100 * step / motion.frameSeconds());
        }
        if (frame > 0
            && source[ankle].distance(previousSource[ankle])
                < PLANTED_METERS_PER_SECOND * motion.frameSeconds()) {
          Vector3d sourceStep =
              source[ankle]
                  .sub(previousSource[ankle], new Vector3d())
                  .mul(legLength(rig) / legLength(source));
          Vector3d extra =
              rig[ankle].sub(previousRig[ankle], new Vector3d()).sub(sourceStep).mul(1, 0, 1);
          extraSlide.accept(100 * extra.length() / motion.frameSeconds());
        }
      }
      previousSource = source;
      previousRig = rig;
    }
    return this;
  }

  private static Vector3d boneVector(Vector3d[] joints, int end) {
    return joints[end].sub(joints[Bone.ALL.get(end).parent()], new Vector3d());
  }

  private static double legLength(Vector3d[] joints) {
    return boneVector(joints, Bone.LEFT_LOWER_LEG.ordinal()).length()
        + boneVector(joints, Bone.LEFT_FOOT.ordinal()).length();
  }
}
