package org.bonestream.train.motion;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.bonestream.skeleton.Bone;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * One degree of freedom of the generated body. A bone's rotation is the product of its axes'
 * rotations, in their order here. Angles are in radians.
 *
 * @param side 1 for left, -1 for right, 0 for the middle
 * @param rest the angle in the T-pose
 * @param deviation how much the angle varies about a key pose
 * @param compliance how readily the angle gives way to a contact
 */
record JointAxis(
    String name,
    int side,
    int bone,
    Vector3dc axis,
    double rest,
    double min,
    double max,
    double deviation,
    double compliance) {
  /**
   * Name, bones, axis on the left side, then rest, min, max and deviation in degrees, compliance.
   */
  private static final String TABLE =
      """
      turn HIPS +Y 0 -360 360 4 0.3
      pitch HIPS +X 0 -360 360 4 0.5
      tilt HIPS +Z 0 -360 360 2.5 0.3
      roll HIPS +Y 0 -360 360 3 0.5
      hip LEFT_UPPER_LEG -X 0 -35 145 6 1
      spread LEFT_UPPER_LEG +Z 0 -25 70 4 0.6
      turnout LEFT_UPPER_LEG +Y 0 -60 90 8 1
      knee LEFT_LOWER_LEG +X 0 0 155 6 2
      ankle LEFT_FOOT -X 0 -70 40 7 3
      evert LEFT_FOOT +Z 0 -30 20 4 0.5
      toeout LEFT_FOOT +Y 0 -25 30 5 0.5
      bend SPINE,CHEST +X 0 -30 42 4 0.3
      side SPINE,CHEST +Z 0 -25 25 2.5 0.2
      twist SPINE,CHEST +Y 0 -30 30 4 0.3
      nod NECK,HEAD +X 0 -35 35 7 1
      cock NECK,HEAD +Z 0 -22 22 3.5 1
      look NECK,HEAD +Y 0 -42 42 8 0.5
      reach LEFT_UPPER_ARM -X 0 -70 185 8 2
      raise LEFT_UPPER_ARM +Z 90 -30 170 6 2
      rotate LEFT_UPPER_ARM -X 0 -95 100 10 2
      elbow LEFT_LOWER_ARM -Y 0 0 150 8 3
      supinate LEFT_HAND -X 0 -110 95 16 2
      wrist LEFT_HAND +Z 0 -70 90 12 10
      deviate LEFT_HAND +Y 0 -20 30 7 1
      """;

  /** In the order of the bones. */
  static final List<JointAxis> ALL =
      TABLE
          .lines()
          .flatMap(JointAxis::parse)
          .sorted(Comparator.comparingInt(JointAxis::bone))
          .toList();

  private static Stream<JointAxis> parse(String line) {
    String[] words = line.split(" ", -1);
    double[] v =
        Arrays.stream(words, 3, 7)
            .mapToDouble(w -> Math.toRadians(Double.parseDouble(w)))
            .toArray();
    double compliance = Double.parseDouble(words[7]);
    Vector3d axis =
        new Vector3d().setComponent(words[2].charAt(1) - 'X', words[2].startsWith("+") ? 1 : -1);
    Stream.Builder<JointAxis> axes = Stream.builder();
    for (String name : words[1].split(",", -1)) {
      int bone = Bone.valueOf(name).ordinal();
      int opposite = MotionAugmenter.opposite(bone);
      axes.add(
          new JointAxis(
              words[0], opposite == bone ? 0 : 1, bone, axis, v[0], v[1], v[2], v[3], compliance));
      if (opposite != bone) {
        Vector3d mirrored = axis.mul(1, -1, -1, new Vector3d());
        axes.add(
            new JointAxis(words[0], -1, opposite, mirrored, v[0], v[1], v[2], v[3], compliance));
      }
    }
    return axes.build();
  }

  double clamp(double angle) {
    return angle < min ? min : Math.min(max, angle);
  }
}
