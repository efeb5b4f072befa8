package org.bonestream.train;

import static org.bonestream.capture.Landmark.*;

import java.util.Arrays;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.math.Vectors;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.train.motion.SplitMix64;
import org.joml.Quaterniondc;
import org.joml.Vector3d;

/** Where the landmarks truly are on a posed body of random build, in metres from its hips. */
final class Mannequin {
  private static final int[] LEGS = {Bone.LEFT_UPPER_LEG.ordinal(), Bone.RIGHT_UPPER_LEG.ordinal()};
  private static final int[] ARMS = {Bone.LEFT_UPPER_ARM.ordinal(), Bone.RIGHT_UPPER_ARM.ordinal()};
  private static final int HEAD = Bone.HEAD.ordinal();
  private static final int CHEST = Bone.CHEST.ordinal();

  private final Quaterniondc[] world;
  private final Vector3d[] joints = Vectors.array(Bone.COUNT);
  private final Vector3d[] marks = new Vector3d[Landmark.COUNT];

  private Mannequin(Quaterniondc[] world) {
    this.world = world;
  }

  /** Landmarks that the prior does not read are at the origin. */
  static Vector3d[] marks(Skeleton skeleton, Quaterniondc[] world, Layout layout, SplitMix64 dice) {
    Mannequin mannequin = new Mannequin(world);
    Arrays.fill(mannequin.marks, new Vector3d());
    mannequin.build(skeleton, dice);
    mannequin.markLimbs(layout, dice);
    mannequin.markHead(dice);
    mannequin.markHands(dice);
    mannequin.markFeet(layout, dice);
    return mannequin.marks;
  }

  private void build(Skeleton skeleton, SplitMix64 dice) {
    double[] scales = new double[Bone.COUNT];
    double legs = dice.normal(0.04) - 0.02;
    double arms = dice.normal(0.04) - 0.02;
    Arrays.fill(scales, 1 + dice.normal(0.03));
    for (int part = 0; part < 3; part++) {
      double leg = 1 + (part == 0 ? dice.normal(0.1) + 0.05 : legs + dice.normal(0.03));
      double arm = 1 + (part == 0 ? 0 : arms + dice.normal(0.04));
      for (int side = 0; side < 2; side++) {
        scales[LEGS[side] + part] = leg;
        scales[ARMS[side] + part] = arm;
      }
    }
    for (int bone = 1; bone < Bone.COUNT; bone++) {
      int parent = Bone.ALL.get(bone).parent();
      skeleton.offset(bone, joints[bone]).mul(scales[bone]);
      world[parent].transformUnit(joints[bone]).add(joints[parent]);
    }
  }

  private void markLimbs(Layout layout, SplitMix64 dice) {
    Vector3d shoulder = dice.normalVector(0.012).add(0.005, 0, 0.015);
    Vector3d hip = dice.normalVector(0.01).add(0, -0.01, 0);
    if (layout == Layout.MEDIAPIPE33) {
      hip.add(0, -0.025, 0.02);
    }
    for (int side = 0; side < 2; side++) {
      int outwards = 1 - 2 * side;
      // The collarbone, which the skeleton lacks, follows an arm that rises or reaches.
      Vector3d arm = world[ARMS[side]].transformUnit(new Vector3d(outwards, 0, 0));
      world[CHEST].transformInverseUnit(arm);
      double raised = Math.max(0, arm.y + 0.3);
      Vector3d shrug = new Vector3d(-0.015 * outwards * raised, 0.04 * raised, 0.02 * arm.z);
      world[CHEST].transformUnit(shrug.mul(dice.uniform(0.3, 1.3)));
      for (int part = 0; part < 3; part++) {
        marks[LEFT_HIP.ordinal() + side + 2 * part] = joints[LEGS[side] + part];
        marks[LEFT_SHOULDER.ordinal() + side + 2 * part] = joints[ARMS[side] + part].add(shrug);
      }
      pin(LEFT_SHOULDER, side, ARMS[side], CHEST, shoulder.x, shoulder.y, shoulder.z);
      pin(LEFT_HIP, side, LEGS[side], 0, hip.x, hip.y, hip.z);
    }
  }

  private void markHead(SplitMix64 dice) {
    Vector3d ear = dice.normalVector(0.012).add(0, 0.05, 0);
    double width = dice.uniform(0.068, 0.085);
    double reach = dice.uniform(0.095, 0.13);
    double drop = reach * (0.27 + dice.normal(0.09));
    double eyes = dice.uniform(0.028, 0.036);
    for (int side = 0; side < 2; side++) {
      pin(LEFT_EAR, side, HEAD, HEAD, width, ear.y, ear.z);
      pin(LEFT_EYE, side, HEAD, HEAD, eyes, ear.y - drop + 0.036, ear.z + reach - 0.02);
    }
    pin(NOSE, 0, HEAD, HEAD, 0, ear.y - drop, ear.z + reach);
    pin(HEAD_TOP, 0, HEAD, HEAD, 0, ear.y + dice.uniform(0.09, 0.14), dice.normal(0.015));
  }

  private void markHands(SplitMix64 dice) {
    double length = dice.uniform(0.06, 0.11);
    double width = dice.uniform(0.015, 0.028);
    double curl = dice.normal(0.012);
    for (int side = 0; side < 2; side++) {
      int hand = ARMS[side] + 2;
      pin(LEFT_INDEX, side, hand, hand, 1.04 * length, curl, width);
      pin(LEFT_PINKY, side, hand, hand, 0.96 * length, curl, -width);
    }
  }

  private void markFeet(Layout layout, SplitMix64 dice) {
    Vector3d heel = dice.normalVector(0.01).add(0, -0.055, -0.035);
    double length = dice.uniform(0.16, 0.23);
    // MediaPipe's heel is well above the floor, and OpenPose's is on it.
    double slope = (layout == Layout.MEDIAPIPE33 ? 0.3 : 0.1) + dice.normal(0.08);
    double splay = dice.normal(0.012);
    for (int side = 0; side < 2; side++) {
      int foot = LEGS[side] + 2;
      pin(LEFT_HEEL, side, foot, foot, heel.x / 2, heel.y, heel.z);
      pin(LEFT_FOOT_INDEX, side, foot, foot, splay, heel.y - slope * length, heel.z + length);
    }
  }

  /** Puts a left landmark or its twin at an offset from a joint, in a bone's frame. */
  private void pin(Landmark left, int side, int joint, int bone, double x, double y, double z) {
    int landmark = side == 0 ? left.ordinal() : Landmark.opposite(left.ordinal());
    marks[landmark] =
        world[bone].transformUnit(new Vector3d(side == 0 ? x : -x, y, z)).add(joints[joint]);
  }
}
