package org.bonestream.solve.floor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.bonestream.skeleton.Bone.CHEST;
import static org.bonestream.skeleton.Bone.HIPS;
import static org.bonestream.skeleton.Bone.LEFT_FOOT;
import static org.bonestream.skeleton.Bone.LEFT_HAND;
import static org.bonestream.skeleton.Bone.LEFT_LOWER_LEG;
import static org.bonestream.skeleton.Bone.LEFT_UPPER_ARM;
import static org.bonestream.skeleton.Bone.RIGHT_FOOT;
import static org.bonestream.skeleton.Bone.RIGHT_HAND;
import static org.bonestream.skeleton.Bone.RIGHT_LOWER_LEG;
import static org.bonestream.skeleton.Bone.RIGHT_UPPER_ARM;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.TruePose;
import org.joml.Vector3d;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Bodies at rest whose estimated root sways by 4 cm, offline and live. */
class ContactTest {
  private static final double SWAY_METERS = 0.04;

  private static TruePose onAllFours() {
    TruePose body = TruePose.tPose().rotateX(HIPS, 90);
    for (int side = 0; side < 2; side++) {
      body.leg(side, 90, 90).rotateX(side == 0 ? LEFT_FOOT : RIGHT_FOOT, 70).elbow(side, 70);
    }
    body.rotateY(LEFT_UPPER_ARM, -55).rotateY(RIGHT_UPPER_ARM, 55);
    body.root.y = 0.49;
    return body;
  }

  private static TruePose seated() {
    TruePose body = TruePose.standing().leg(0, 90, 90).leg(1, 90, 90);
    body.root.y = 0.57;
    return body;
  }

  private static TruePose lying() {
    TruePose body = TruePose.standing().rotateX(HIPS, -90);
    body.root.y = 0.09;
    return body;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void handsAndKneesStayWhereTheyRest(boolean live) {
    List<Pose> poses =
        place(
            ContactTest::onAllFours,
            new Vector3d(1, 0, 0),
            live,
            ContactJoint.LEFT_HAND,
            ContactJoint.RIGHT_HAND,
            ContactJoint.LEFT_KNEE,
            ContactJoint.RIGHT_KNEE,
            ContactJoint.LEFT_FOOT,
            ContactJoint.RIGHT_FOOT);
    assertThat(wander(poses, HIPS)).isGreaterThan(1.5 * SWAY_METERS);
    for (Bone bone : List.of(LEFT_HAND, RIGHT_HAND, LEFT_LOWER_LEG, RIGHT_LOWER_LEG)) {
      assertThat(wander(poses, bone)).as("%s", bone).isLessThan(0.015);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void seatedHipsStayOnTheSeat(boolean live) {
    List<Pose> poses = place(ContactTest::seated, new Vector3d(0, 0.4, 1), live, ContactJoint.SEAT);
    assertThat(wander(poses, HIPS)).isLessThan(0.02);
    assertThat(poses.get(45).root()[1]).isBetween(0.54f, 0.6f);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBackRestsOnTheFloor(boolean live) {
    List<Pose> poses = place(ContactTest::lying, new Vector3d(1, 0, 1), live, ContactJoint.BACK);
    assertThat(wander(poses, CHEST)).isLessThan(0.03);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nothingSinksThroughTheFloor(boolean live) {
    for (Supplier<TruePose> body :
        List.<Supplier<TruePose>>of(
            ContactTest::onAllFours, ContactTest::lying, TruePose::standing)) {
      for (Pose pose : place(body, new Vector3d(0, 5, 0), live)) {
        assertThat(TruePose.BODY.positions(pose)).allMatch(joint -> joint.y > 0.025);
      }
    }
  }

  private static List<Pose> place(
      Supplier<TruePose> body, Vector3d sway, boolean live, ContactJoint... resting) {
    double[] logOdds = new double[ContactJoint.COUNT];
    Arrays.setAll(logOdds, i -> List.of(resting).contains(ContactJoint.ALL.get(i)) ? 8 : -20);
    List<Pose> placed = new ArrayList<>();
    LiveFloor liveFloor = new LiveFloor(SolveSettings.DEFAULTS);
    OfflineFloor offlineFloor = new OfflineFloor(TruePose.BODY, placed::add);
    for (int frame = 0; frame < 90; frame++) {
      TruePose swayed = body.get();
      swayed.root.fma(SWAY_METERS * Math.sin(frame / 6.0), sway);
      UngroundedPose pose =
          new UngroundedPose(
              swayed.pose().withTimestamp(frame * 33_333L),
              true,
              new ContactEvidence(logOdds, logOdds, 0.3));
      if (live) {
        placed.add(liveFloor.place(pose, TruePose.BODY));
      } else {
        offlineFloor.accept(pose);
      }
    }
    offlineFloor.end();
    return placed;
  }

  /** The greatest distance between two of a joint's positions, once the locks have settled. */
  private static double wander(List<Pose> poses, Bone bone) {
    List<Vector3d> path =
        poses.stream().skip(15).map(pose -> TruePose.BODY.positions(pose)[bone.ordinal()]).toList();
    return path.stream()
        .flatMapToDouble(from -> path.stream().mapToDouble(from::distance))
        .max()
        .orElseThrow();
  }
}
