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

/** A pose in the VMC protocol: Unity's bone names and left-handed space, which mirrors our x. */
final class VmcBundles {
  private static final String BONE = "/VMC/Ext/Bone/Pos";
  private static final Quaterniondc IDENTITY = new Quaterniond();

  /** Where the upper chest is on the way to the neck; small, as some avatars have none. */
  private static final double UPPER_CHEST_SHARE = 0.1;

  /** Where the collarbone starts, on the way from the midline to the shoulder joint. */
  private static final double COLLAR_SHARE = 0.2;

  private VmcBundles() {}

  /**
   * Receivers apply positions too. So the bones that avatars have between the chest and its
   * children are sent as well, unturned: left as they are, they would add their length to ours.
   *
   * @param size of the performer; the hips' path is scaled to suit the built-in skeleton's legs
   */
  static OSCBundle of(Pose pose, double size, float seconds) {
    Skeleton skeleton = Skeleton.STANDARD;
    Vector3d upperChest =
        skeleton.offset(Bone.NECK.ordinal(), new Vector3d()).mul(UPPER_CHEST_SHARE);
    OSCBundle bundle = new OSCBundle();
    bundle.addPacket(new OSCMessage("/VMC/Ext/OK", List.of(1)));
    bundle.addPacket(new OSCMessage("/VMC/Ext/T", List.of(seconds)));
    bundle.addPacket(transform("/VMC/Ext/Root/Pos", "root", new Vector3d(), IDENTITY));
    for (Bone bone : Bone.ALL) {
      Vector3d offset = skeleton.offset(bone.ordinal(), new Vector3d());
      switch (bone) {
        case HIPS -> offset.set(pose.root()).div(size);
        case NECK -> {
          bundle.addPacket(transform(BONE, "UpperChest", upperChest, IDENTITY));
          offset.sub(upperChest);
        }
        case LEFT_UPPER_ARM, RIGHT_UPPER_ARM -> {
          Vector3d collar = offset.sub(upperChest).mul(COLLAR_SHARE, 1, 1, new Vector3d());
          String name = unityName(bone).replace("UpperArm", "Shoulder");
          bundle.addPacket(transform(BONE, name, collar, IDENTITY));
          offset.sub(collar);
        }
        default -> {}
      }
      Quaterniond rotation = pose.rotation(bone.ordinal(), new Quaterniond());
      bundle.addPacket(transform(BONE, unityName(bone), offset, rotation));
    }
    return bundle;
  }

  private static String unityName(Bone bone) {
    return Character.toUpperCase(bone.label().charAt(0)) + bone.label().substring(1);
  }

  private static OSCMessage transform(String address, String name, Vector3dc at, Quaterniondc q) {
    List<Object> arguments = new ArrayList<>(List.of(name));
    for (double value : new double[] {-at.x(), at.y(), at.z(), q.x(), -q.y(), -q.z(), q.w()}) {
      arguments.add((float) value);
    }
    return new OSCMessage(address, arguments);
  }
}
