package org.bonestream.train.pose;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.bonestream.capture.Landmark;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Vector3d;

/**
 * Where the landmarks lie on a body. The offsets follow MediaPipe's means in the rendered corpus.
 */
final class BodyLandmarks {
  /**
   * A landmark's place in the tree of landmarks, and on the skeleton.
   *
   * @param parent the landmark that it hangs from, or -1 for the root
   * @param bone the bone that runs from that parent to it
   * @param joint the bone from whose joint it is offset
   * @param offset in the T-pose, in metres
   */
  record Attachment(int landmark, int parent, int bone, int joint, Vector3d offset) {}

  /** Each line has a left or middle landmark, and then the rest of its {@link Attachment}. */
  private static final String TABLE =
      """
      left_hip - hips left_upper_leg 0 -0.007 -0.006
      left_knee left_hip left_upper_leg left_lower_leg 0 0 0
      left_ankle left_knee left_lower_leg left_foot 0 -0.005 0.01
      left_heel left_ankle left_foot left_foot 0 -0.06 -0.04
      left_foot_index left_ankle left_foot left_foot 0 -0.075 0.15
      left_shoulder - chest left_upper_arm 0 0 0.01
      left_elbow left_shoulder left_upper_arm left_lower_arm 0 0 0
      left_wrist left_elbow left_lower_arm left_hand 0 0 0
      left_pinky left_wrist left_hand left_hand 0.075 -0.005 -0.02
      left_index left_wrist left_hand left_hand 0.08 -0.008 0.018
      left_thumb left_wrist left_hand left_hand 0.05 -0.014 0.025
      nose - neck head 0 0.03 0.105
      left_eye nose head head 0.032 0.066 0.08
      left_ear nose head head 0.07 0.05 0.01
      head_top nose head head 0 0.17 0
      """;

  /** The landmarks that the model reads. Parents come before their children. */
  static final List<Attachment> ALL =
      TABLE.toUpperCase(Locale.ROOT).lines().flatMap(BodyLandmarks::bothSides).toList();

  private BodyLandmarks() {}

  private static Stream<Attachment> bothSides(String left) {
    return left.startsWith("LEFT")
        ? Stream.of(parse(left, 1), parse(left.replace("LEFT", "RIGHT"), -1))
        : Stream.of(parse(left, 1));
  }

  private static Attachment parse(String line, int xSign) {
    String[] words = line.split(" ", -1);
    return new Attachment(
        Landmark.valueOf(words[0]).ordinal(),
        words[1].equals("-") ? -1 : Landmark.valueOf(words[1]).ordinal(),
        Bone.valueOf(words[2]).ordinal(),
        Bone.valueOf(words[3]).ordinal(),
        new Vector3d(
            xSign * Double.parseDouble(words[4]),
            Double.parseDouble(words[5]),
            Double.parseDouble(words[6])));
  }

  /** A skeleton with these lengths of thigh, shin, upper arm, forearm and hip width, in metres. */
  static Skeleton skeleton(double[] lengths) {
    double size = size(lengths);
    double[] rest = new double[3 * Bone.COUNT];
    rest[1] = lengths[0] + lengths[1] + 0.11 * size;
    for (Bone bone : Bone.ALL.subList(1, Bone.COUNT)) {
      Vector3d offset = Skeleton.STANDARD.offset(bone.ordinal(), new Vector3d());
      offset.normalize(
          switch (bone) {
            case LEFT_LOWER_LEG, RIGHT_LOWER_LEG -> lengths[0];
            case LEFT_FOOT, RIGHT_FOOT -> lengths[1];
            case LEFT_LOWER_ARM, RIGHT_LOWER_ARM -> lengths[2];
            case LEFT_HAND, RIGHT_HAND -> lengths[3];
            case LEFT_UPPER_LEG, RIGHT_UPPER_LEG -> lengths[4] / 2;
            default -> 1.05 * size * offset.length();
          });
      for (int axis = 0; axis < 3; axis++) {
        rest[3 * bone.ordinal() + axis] = rest[3 * bone.parent() + axis] + offset.get(axis);
      }
    }
    return new Skeleton(rest);
  }

  /** The size of a body with those lengths, where the standard skeleton has 1. */
  static double size(double[] lengths) {
    return (lengths[0] + lengths[1] + lengths[2] + lengths[3]) / 1.439;
  }
}
