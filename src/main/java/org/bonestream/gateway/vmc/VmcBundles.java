package org.bonestream.gateway.vmc;

import com.illposed.osc.OSCBundle;
import com.illposed.osc.OSCMessage;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * Encodes a pose as an OSC bundle of the VMC Protocol (protocol.vmc.info). That uses Unity's bone
 * names and Unity's left-handed space, which is model space with x negated.
 */
final class VmcBundles {
  private static final String BONE_ADDRESS = "/VMC/Ext/Bone/Pos";
  private static final Quaterniondc IDENTITY = new Quaterniond();

  /**
   * The upper chest's position as a fraction of the way from the chest to the neck. It is small,
   * because some avatars have no upper chest.
   */
  private static final double UPPER_CHEST_FRACTION = 0.1;

  /** The collarbone's start as a fraction of the way from the midline to the shoulder joint. */
  private static final double COLLAR_FRACTION = 0.2;

  private VmcBundles() {}

  /**
   * Receivers apply bone positions as well as rotations. The upper chest and the collarbones are
   * therefore sent too, unrotated. If they were left out, the avatar's own offsets for them would
   * add to ours.
   *
   * @param scale the performer's {@link BodyScale}; the hips' position is divided by it to suit the
   *     built-in skeleton's legs
   */
  static OSCBundle of(Pose pose, double scale, float seconds) {
    Skeleton skeleton = Skeleton.STANDARD;
    Vector3d upperChest =
        skeleton.offset(Bone.NECK.ordinal(), new Vector3d()).mul(UPPER_CHEST_FRACTION);
    OSCBundle bundle = new OSCBundle();
    bundle.addPacket(new OSCMessage("/VMC/Ext/OK", List.of(1)));
    bundle.addPacket(new OSCMessage("/VMC/Ext/T", List.of(seconds)));
    bundle.addPacket(transform("/VMC/Ext/Root/Pos", "root", new Vector3d(), IDENTITY));
    for (Bone bone : Bone.ALL) {
      Vector3d offset = skeleton.offset(bone.ordinal(), new Vector3d());
      switch (bone) {
        case HIPS -> offset.set(pose.root()).div(scale);
        case NECK -> {
          bundle.addPacket(transform(BONE_ADDRESS, "UpperChest", upperChest, IDENTITY));
          offset.sub(upperChest);
        }
        case LEFT_UPPER_ARM, RIGHT_UPPER_ARM -> {
          Vector3d collar = offset.sub(upperChest).mul(COLLAR_FRACTION, 1, 1, new Vector3d());
          String name = unityName(bone).replace("UpperArm", "Shoulder");
          bundle.addPacket(transform(BONE_ADDRESS, name, collar, IDENTITY));
          offset.sub(collar);
        }
        default -> {}
      }
      Quaterniond rotation = pose.rotation(bone.ordinal(), new Quaterniond());
      bundle.addPacket(transform(BONE_ADDRESS, unityName(bone), offset, rotation));
    }
    return bundle;
  }

  private static String unityName(Bone bone) {
    return Character.toUpperCase(bone.label().charAt(0)) + bone.label().substring(1);
  }

  private static OSCMessage transform(
      String address, String name, Vector3dc position, Quaterniondc q) {
    List<Object> arguments = new ArrayList<>(List.of(name));
    for (double value :
        new double[] {-position.x(), position.y(), position.z(), q.x(), -q.y(), -q.z(), q.w()}) {
      arguments.add((float) value);
    }
    return new OSCMessage(address, arguments);
  }
}
