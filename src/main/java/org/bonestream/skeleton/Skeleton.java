package org.bonestream.skeleton;

import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * A body's proportions. Model space is glTF's: right-handed, metres, +Y up, the floor at y = 0. At
 * rest the body stands in a T-pose facing +Z, left hand towards +X, and every rotation is the
 * identity.
 *
 * @param rest x, y, z of each bone's joint in that T-pose; never changed
 * @param sourceRest the same for the joints that {@link PosePart.ArkitRotations} rotates; empty for
 *     other sources
 */
public record Skeleton(double[] rest, double[] sourceRest) {
  /** An adult whose hips are 1.03 m above the floor. */
  public static final Skeleton STANDARD =
      new Skeleton(
          new double[] {
            0, 1.0284, 0, //
            -0.0953, 1.0284, 0, -0.0953, 0.5702, 0, -0.0953, 0.1264, 0, //
            0.0953, 1.0284, 0, 0.0953, 0.5702, 0, 0.0953, 0.1264, 0, //
            0, 1.1215, 0.0063, 0, 1.3714, -0.0279, 0, 1.5265, -0.0395, 0, 1.6424, 0.0007, //
            0.1659, 1.5068, -0.0454, 0.4511, 1.5068, -0.0454, 0.703, 1.5068, -0.0454, //
            -0.1659, 1.5068, -0.0454, -0.4511, 1.5068, -0.0454, -0.703, 1.5068, -0.0454
          });

  public Skeleton(double[] rest) {
    this(rest, new double[0]);
  }

  public Vector3d restPosition(int bone, Vector3d dest) {
    return dest.set(rest[3 * bone], rest[3 * bone + 1], rest[3 * bone + 2]);
  }

  /** The rest position of one of the joints of {@link #sourceRest}. */
  public Vector3d sourcePosition(int joint) {
    return new Vector3d(
        sourceRest[3 * joint], sourceRest[3 * joint + 1], sourceRest[3 * joint + 2]);
  }

  /**
   * The vector from the parent's joint to this bone's joint at rest. For the hips it starts at the
   * origin.
   */
  public Vector3d offset(int bone, Vector3d dest) {
    restPosition(bone, dest);
    int parent = Bone.ALL.get(bone).parent();
    return parent < 0
        ? dest
        : dest.sub(rest[3 * parent], rest[3 * parent + 1], rest[3 * parent + 2]);
  }

  /** Forward kinematics: each joint's position in model space. */
  public Vector3d[] positions(Pose pose) {
    return positions(new Vector3d(pose.root()), pose.worldRotations());
  }

  /** The same from the root's position and each bone's world rotation. */
  public Vector3d[] positions(Vector3dc root, Quaterniondc[] world) {
    Vector3d[] positions = new Vector3d[Bone.COUNT];
    positions[0] = new Vector3d(root);
    for (int bone = 1; bone < Bone.COUNT; bone++) {
      int parent = Bone.ALL.get(bone).parent();
      positions[bone] =
          world[parent].transformUnit(offset(bone, new Vector3d())).add(positions[parent]);
    }
    return positions;
  }
}
