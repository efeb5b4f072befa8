package org.bonestream.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.bonestream.export.Motions.degreesBetween;
import static org.bonestream.export.Motions.pose;
import static org.bonestream.export.Motions.rotation;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BvhTest {
  @TempDir Path folder;

  private Path write(RotationOrder order, List<Pose> poses) throws IOException {
    return Motions.write(
            Motions.exporter("--format", "bvh", "--rotation-order", order),
            Motions.of(poses),
            folder.resolve("take"))
        .get(0);
  }

  private static Quaterniond euler(RotationOrder order, double... degrees) {
    Quaterniond rotation = new Quaterniond();
    for (int channel = 0; channel < 3; channel++) {
      Vector3d axis = new Vector3d().setComponent(order.name().charAt(channel) - 'X', 1);
      rotation.mul(rotation(degrees[channel], axis.x, axis.y, axis.z));
    }
    return rotation;
  }

  /** Writes these rotations of the hips, checks that they play back, and returns their channels. */
  private List<double[]> channels(RotationOrder order, List<Quaterniond> rotations)
      throws IOException {
    Path file =
        write(
            order, rotations.stream().map(rotation -> pose(Map.of(Bone.HIPS, rotation))).toList());
    PlayedAnimation played = new PlayedAnimation(file);
    for (int frame = 0; frame < rotations.size(); frame++) {
      assertThat(degreesBetween(played.rotation("hips", frame), rotations.get(frame)))
          .isLessThan(0.003);
    }
    List<String> lines = Files.readAllLines(file);
    return lines.subList(lines.size() - rotations.size(), lines.size()).stream()
        .map(
            line -> Arrays.stream(line.split(" "), 3, 6).mapToDouble(Double::parseDouble).toArray())
        .toList();
  }

  @Test
  void zeroIsTheTPoseInCentimetersAndTheRootsChannelsAreAbsolute() throws IOException {
    Path file = write(RotationOrder.ZXY, List.of(pose(Map.of())));
    assertThat(Files.readString(file))
        .startsWith(
            "HIERARCHY\nROOT hips\n{\n\tOFFSET 0 0 0\n\tCHANNELS 6 Xposition Yposition Zposition Zrotation Xrotation Yrotation\n")
        .endsWith("Frames: 1\nFrame Time: 0.033333333\n0 102.84 0" + " 0".repeat(51) + "\n");
    for (Bone bone : Bone.ALL) {
      Vector3d expected = Skeleton.STANDARD.restPosition(bone.ordinal(), new Vector3d()).mul(100);
      assertThat(new PlayedAnimation(file).position(bone.label(), 0).distance(expected))
          .isLessThan(1e-3);
    }
  }

  @ParameterizedTest
  @EnumSource(RotationOrder.class)
  void channelsAreInTheOrderOfMultiplication(RotationOrder order) throws IOException {
    assertThat(channels(order, List.of(euler(order, 30, 40, 50))).get(0))
        .containsExactly(new double[] {30, 40, 50}, within(1e-3));
  }

  @ParameterizedTest
  @EnumSource(RotationOrder.class)
  void anyRotationRoundTripsEvenAtAndNearGimbalLock(RotationOrder order) throws IOException {
    Random random = new Random(order.ordinal());
    List<Quaterniond> rotations = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      double middle = (i % 2 == 0 ? 90 : -90) + (i % 10 < 2 ? 0 : Math.pow(10, -(i % 7)));
      rotations.add(euler(order, 360 * random.nextDouble(), middle, 360 * random.nextDouble()));
      rotations.add(Motions.randomRotation(random));
    }
    assertThat(channels(order, rotations)).hasSize(400);
  }

  @ParameterizedTest
  @EnumSource(RotationOrder.class)
  void twoRevolutionsAboutEachAxisLeaveNoJumpEvenThroughGimbalLock(RotationOrder order)
      throws IOException {
    for (int channel = 0; channel < 3; channel++) {
      List<double[]> expected = new ArrayList<>();
      for (int angle = 0; angle <= 720; angle += 5) {
        expected.add(new double[] {20, 10, -35});
        expected.get(expected.size() - 1)[channel] = angle;
      }
      List<double[]> written =
          channels(order, expected.stream().map(angles -> euler(order, angles)).toList());
      IntStream.range(0, expected.size())
          .forEach(i -> assertThat(written.get(i)).containsExactly(expected.get(i), within(0.01)));
    }
  }
}
