package org.bonestream.solve;

import static org.bonestream.skeleton.Bone.*;

import java.util.Arrays;
import org.bonestream.capture.Landmark;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** A true pose for tests, and its exact landmarks. Angles are in degrees. */
public final class TruePose {
  private static final double STEP_SECONDS = 0.6;
  public static final double WALKING_SPEED_MPS = 0.9;

  /** The standard body with a straight back, so that its trunk's line is its hips' axis. */
  public static final Skeleton BODY = straightened();

  public final Vector3d root = BODY.restPosition(0, new Vector3d());
  private final Quaterniond[] local = new Quaterniond[Bone.COUNT];

  private TruePose() {
    Arrays.setAll(local, bone -> new Quaterniond());
  }

  private static Skeleton straightened() {
    double[] rest = Skeleton.STANDARD.rest().clone();
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      rest[3 * bone + 2] = 0;
    }
    return new Skeleton(rest);
  }

  public static TruePose tPose() {
    return new TruePose();
  }

  public static TruePose standing() {
    return tPose()
        .rotateZ(LEFT_UPPER_ARM, -75)
        .rotateZ(RIGHT_UPPER_ARM, 75)
        .elbow(0, 25)
        .elbow(1, 25);
  }

  /** Both feet stay where they were, flat on the floor. */
  public static TruePose squatting(double kneeBend) {
    TruePose body = standing();
    for (int side = 0; side < 2; side++) {
      body.leg(side, kneeBend / 2, kneeBend);
    }
    body.root.y -= body.joints()[LEFT_FOOT.ordinal()].y - BODY.rest()[3 * LEFT_FOOT.ordinal() + 1];
    return body;
  }

  /** Walks along +Z from z = 0. A foot is planted for 60% of each stride. */
  public static TruePose walking(double seconds) {
    TruePose body = standing();
    body.root.set(0, 0.96, WALKING_SPEED_MPS * seconds);
    for (int side = 0; side < 2; side++) {
      double strides = seconds / (2 * STEP_SECONDS) + side / 2.0;
      double swing = Math.max(0, (strides % 1 - 0.6) / 0.4);
      double stride = Math.floor(strides) + swing * swing * (3 - 2 * swing) + 0.3 - side / 2.0;
      double ahead = stride * 2 * STEP_SECONDS * WALKING_SPEED_MPS - body.root.z;
      body.placeAnkle(side, ahead, body.root.y - 0.1264 - 0.12 * Math.sin(Math.PI * swing));
    }
    return body;
  }

  /** Whether that walk's foot is well inside its stance. */
  public static boolean isPlanted(int side, double seconds) {
    double phase = (seconds / (2 * STEP_SECONDS) + side / 2.0) % 1;
    return phase > 0.12 && phase < 0.5;
  }

  /** Lowers the hips by these metres, with both feet flat on the floor under them. */
  public static TruePose crouching(double meters) {
    TruePose body = standing().moved(0, -meters, 0);
    for (int side = 0; side < 2; side++) {
      body.placeAnkle(side, 0, body.root.y - BODY.rest()[3 * LEFT_FOOT.ordinal() + 1]);
    }
    return body;
  }

  private void placeAnkle(int side, double ahead, double down) {
    double thigh = BODY.offset(LEFT_LOWER_LEG.ordinal(), new Vector3d()).length();
    double shin = BODY.offset(LEFT_FOOT.ordinal(), new Vector3d()).length();
    double squared = ahead * ahead + down * down;
    double bend = Math.acos((squared - thigh * thigh - shin * shin) / (2 * thigh * shin));
    double lift =
        Math.atan2(ahead, down) + Math.atan2(shin * Math.sin(bend), thigh + shin * Math.cos(bend));
    leg(side, Math.toDegrees(lift), Math.toDegrees(bend));
  }

  /** Lifts the thigh and bends the knee, and keeps the foot level. */
  public TruePose leg(int side, double lift, double bend) {
    int thigh = (side == 0 ? LEFT_UPPER_LEG : RIGHT_UPPER_LEG).ordinal();
    return rotateX(ALL.get(thigh), -lift)
        .rotateX(ALL.get(thigh + 1), bend)
        .rotateX(ALL.get(thigh + 2), lift - bend);
  }

  public TruePose elbow(int side, double bend) {
    local[(side == 0 ? LEFT_LOWER_ARM : RIGHT_LOWER_ARM).ordinal()].identity();
    return side == 0 ? rotateY(LEFT_LOWER_ARM, -bend) : rotateY(RIGHT_LOWER_ARM, bend);
  }

  /** Rotates a bone further, about its parent's X axis. */
  public TruePose rotateX(Bone bone, double degrees) {
    local[bone.ordinal()].rotateLocalX(Math.toRadians(degrees));
    return this;
  }

  public TruePose rotateY(Bone bone, double degrees) {
    local[bone.ordinal()].rotateLocalY(Math.toRadians(degrees));
    return this;
  }

  public TruePose rotateZ(Bone bone, double degrees) {
    local[bone.ordinal()].rotateLocalZ(Math.toRadians(degrees));
    return this;
  }

  public TruePose moved(double x, double y, double z) {
    root.add(x, y, z);
    return this;
  }

  public Pose pose() {
    float[] rotations = new float[4 * Bone.COUNT];
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      Pose.store(local[bone], rotations, bone);
    }
    float[] position = {(float) root.x, (float) root.y, (float) root.z};
    return new Pose(0, position, rotations, new float[Bone.COUNT], 0);
  }

  Vector3d[] joints() {
    return BODY.positions(pose());
  }

  /** Every {@link Landmark} in model space. The face points 15 degrees down, and the sole 20. */
  public Vector3d[] landmarks() {
    Vector3d[] joints = joints();
    Quaterniond[] world = pose().worldRotations();
    Vector3d[] landmarks = new Vector3d[Landmark.COUNT];
    for (Landmark landmark : Landmark.ALL) {
      boolean right = landmark.name().contains("RIGHT");
      Attachment attachment =
          attachment(right ? Landmark.ALL.get(Landmark.opposite(landmark.ordinal())) : landmark);
      int bone =
          (right ? Bone.valueOf(attachment.bone.name().replace("LEFT", "RIGHT")) : attachment.bone)
              .ordinal();
      Vector3d offset =
          new Vector3d(right ? -attachment.x : attachment.x, attachment.y, attachment.z);
      landmarks[landmark.ordinal()] = world[bone].transform(offset).add(joints[bone]);
    }
    return landmarks;
  }

  private record Attachment(Bone bone, double x, double y, double z) {
    Attachment(Bone bone) {
      this(bone, 0, 0, 0);
    }
  }

  private static Attachment attachment(Landmark left) {
    return switch (left) {
      case NOSE -> new Attachment(HEAD, 0, 0.0205, 0.11);
      case LEFT_EAR -> new Attachment(HEAD, 0.075, 0.05, 0);
      case MOUTH_LEFT -> new Attachment(HEAD, 0.025, -0.01, 0.095);
      case HEAD_TOP -> new Attachment(HEAD, 0, 0.17, 0);
      case UPPER_NECK -> new Attachment(HEAD);
      case THORAX -> new Attachment(NECK);
      case SPINE -> new Attachment(Bone.SPINE, 0, 0.15, 0);
      case PELVIS -> new Attachment(HIPS);
      case LEFT_SHOULDER -> new Attachment(LEFT_UPPER_ARM);
      case LEFT_ELBOW -> new Attachment(LEFT_LOWER_ARM);
      case LEFT_WRIST -> new Attachment(LEFT_HAND);
      case LEFT_PINKY -> new Attachment(LEFT_HAND, 0.085, 0, -0.025);
      case LEFT_INDEX -> new Attachment(LEFT_HAND, 0.085, 0, 0.025);
      case LEFT_THUMB -> new Attachment(LEFT_HAND, 0.04, -0.01, 0.04);
      case LEFT_HIP -> new Attachment(LEFT_UPPER_LEG);
      case LEFT_KNEE -> new Attachment(LEFT_LOWER_LEG);
      case LEFT_ANKLE -> new Attachment(LEFT_FOOT);
      case LEFT_HEEL -> new Attachment(LEFT_FOOT, 0, -0.05, -0.04);
      case LEFT_FOOT_INDEX, LEFT_SMALL_TOE -> new Attachment(LEFT_FOOT, 0, -0.1155, 0.14);
      default -> new Attachment(HEAD, 0.032, 0.056, 0.09);
    };
  }
}
