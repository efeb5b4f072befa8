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

/** How like the built-in skeleton a played rig moves, over all the takes that were added. */
public final class RetargetingError {
  /** The benchmark's limit for a planted ankle, in metres a second. */
  private static final double PLANTED = 0.15;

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
  public final DoubleSummaryStatistics direction = new DoubleSummaryStatistics();

  /** A planted ankle's speed over the floor beyond the performer's own at scale, in cm/s. */
  final DoubleSummaryStatistics slide = new DoubleSummaryStatistics();

  /** An ankle's whole speed over the floor while the pose says that its foot is down, in cm/s. */
  public final DoubleSummaryStatistics inContact = new DoubleSummaryStatistics();

  /**
   * Adds a take.
   *
   * @param names the rig's node for each bone of a limb
   * @param metresPerUnit of the file
   */
  public RetargetingError add(
      Motion motion, PlayedAnimation played, Function<Bone, String> names, double metresPerUnit) {
    Vector3d[] sourceBefore = null;
    Vector3d[] rigBefore = null;
    List<Pose> poses = Motions.poses(motion);
    for (int frame = 0; frame < poses.size(); frame++) {
      Vector3d[] source = motion.skeleton().positions(poses.get(frame));
      Vector3d[] rig = new Vector3d[Bone.COUNT];
      for (Bone end : LIMB_ENDS) {
        for (int bone : new int[] {end.parent(), end.ordinal()}) {
          if (rig[bone] == null) {
            rig[bone] = played.position(names.apply(Bone.ALL.get(bone)), frame).mul(metresPerUnit);
          }
        }
        direction.accept(
            Math.toDegrees(bone(rig, end.ordinal()).angle(bone(source, end.ordinal()))));
      }
      for (int ankle : new int[] {Bone.LEFT_FOOT.ordinal(), Bone.RIGHT_FOOT.ordinal()}) {
        int down = ankle == Bone.LEFT_FOOT.ordinal() ? Pose.LEFT_FOOT_DOWN : Pose.RIGHT_FOOT_DOWN;
        if (frame > 0
            && (poses.get(frame - 1).contacts() & poses.get(frame).contacts() & down) != 0) {
          double step = rig[ankle].sub(rigBefore[ankle], new Vector3d()).mul(1, 0, 1).length();
          inContact.accept(100 * step / motion.frameSeconds());
        }
        if (frame > 0
            && source[ankle].distance(sourceBefore[ankle]) < PLANTED * motion.frameSeconds()) {
          Vector3d own =
              source[ankle].sub(sourceBefore[ankle], new Vector3d()).mul(leg(rig) / leg(source));
          Vector3d extra = rig[ankle].sub(rigBefore[ankle], new Vector3d()).sub(own).mul(1, 0, 1);
          slide.accept(100 * extra.length() / motion.frameSeconds());
        }
      }
      sourceBefore = source;
      rigBefore = rig;
    }
    return this;
  }

  private static Vector3d bone(Vector3d[] joints, int end) {
    return joints[end].sub(joints[Bone.ALL.get(end).parent()], new Vector3d());
  }

  private static double leg(Vector3d[] joints) {
    return bone(joints, Bone.LEFT_LOWER_LEG.ordinal()).length()
        + bone(joints, Bone.LEFT_FOOT.ordinal()).length();
  }
}
