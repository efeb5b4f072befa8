package org.bonestream.skeleton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.bonestream.export.Motions.degreesBetween;

import java.util.List;
import java.util.Random;
import org.bonestream.export.Motions;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;

class KinematicsTest {
  private static final double S = Math.sqrt(0.5);
  private static final Vector3d THIGH = new Vector3d(0, -0.45, 0);
  private static final Vector3d SHIN = new Vector3d(0, -0.4, 0);

  @Test
  void theThreeSpacesGiveTheWorkedValuesOfATwoBoneChain() {
    Quaterniond identity = new Quaterniond();
    Quaterniond bind = new Quaterniond(-.5, -.5, -.5, .5);
    Quaterniond first = new Quaterniond(S, 0, S, 0);
    // Each row: the parent's absolute rotation, then absolute, relative and from bind.
    for (List<Quaterniond> row :
        List.of(
            List.of(identity, bind, bind, identity),
            List.of(bind, bind, identity, identity),
            List.of(identity, first, first, new Quaterniond(0, 0, -S, S)),
            List.of(
                first,
                new Quaterniond(0, 1, 0, 0),
                new Quaterniond(-S, 0, S, 0),
                new Quaterniond(-.5, -.5, .5, .5)))) {
      int column = 1;
      for (RotationSpace space :
          List.of(RotationSpace.ABSOLUTE, RotationSpace.RELATIVE, RotationSpace.FROM_BIND)) {
        assertThat(
                degreesBetween(
                    space.fromAbsolute(row.get(1), row.get(0), bind, new Quaterniond()),
                    row.get(column++)))
            .isLessThan(1e-6);
      }
    }
  }

  @Test
  void localAndWorldRotationsUndoEachOther() {
    Pose pose = Motions.randomPose(new Random(1));
    assertThat(Pose.localRotations(pose.worldRotations()))
        .containsExactly(pose.rotations(), within(1e-6f));
  }

  /**
   * The ankle's position after inverse kinematics, for a leg that starts with this hip rotation and
   * knee bend.
   */
  private static Vector3d solvedAnkle(Quaterniond hip, double kneeDegrees, Vector3d target) {
    Quaterniond upper = new Quaterniond(hip);
    Quaterniond lower = new Quaterniond(hip).rotateX(Math.toRadians(kneeDegrees));
    TwoBoneIk.reach(
        upper.transform(THIGH, new Vector3d()),
        lower.transform(SHIN, new Vector3d()),
        upper.transform(new Vector3d(1, 0, 0)),
        target,
        upper,
        lower);
    Vector3d shin = upper.transformInverse(lower.transform(SHIN, new Vector3d()));
    assertThat(shin.x).as("the knee stays a hinge").isBetween(-1e-9, 1e-9);
    assertThat(shin.z).as("the knee bends backwards").isLessThan(1e-7);
    return upper.transform(shin.add(THIGH));
  }

  @Test
  void aLegReachesAnyTargetInRangeAlsoFromStraight() {
    Random random = new Random(2);
    for (int i = 0; i < 500; i++) {
      Vector3d target =
          Motions.randomRotation(random)
              .transform(new Vector3d(0.06 + 0.78 * random.nextDouble(), 0, 0));
      assertThat(solvedAnkle(Motions.randomRotation(random), 30 * (i % 6), target).distance(target))
          .isLessThan(2e-3);
    }
  }

  @Test
  void aTargetOutOfReachLeavesTheLegStraightAndPointingAtIt() {
    assertThat(solvedAnkle(new Quaterniond(), 60, new Vector3d(0, 0, 2)).distance(0, 0, 0.85))
        .isLessThan(1e-6);
  }

  @Test
  void aTargetAtTheHipChangesNothing() {
    assertThat(solvedAnkle(new Quaterniond(), 90, new Vector3d()).distance(0, -0.45, -0.4))
        .isLessThan(1e-9);
  }
}
