package org.bonestream.train.motion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.bonestream.common.BadInputException;
import org.bonestream.export.Motions;
import org.bonestream.math.Quaternions;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.SyntheticMotion;
import org.bonestream.solve.TruePose;
import org.bonestream.testing.ReferenceData;
import org.bonestream.train.motion.MotionLibrary.Trial;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class BvhTrialTest {
  @TempDir Path folder;

  private Path export(List<Pose> poses, String name) throws IOException {
    return Motions.write(
            Motions.exporter("--format", "bvh"),
            Motions.of(TruePose.BODY, poses.size(), poses::get),
            folder.resolve(name))
        .get(0);
  }

  private Trial read() {
    return MotionLibrary.read(folder).trials().get(0);
  }

  /** The poses are at 30 fps, and the trial at 60. */
  private static void assertSame(Trial trial, List<Pose> poses) {
    assertThat(trial.frames()).isEqualTo(2 * poses.size() - 1);
    for (int frame = 0; frame < poses.size(); frame++) {
      Quaterniond[] world = poses.get(frame).worldRotations();
      for (Bone bone : Bone.ALL) {
        assertThat(
                Motions.degreesBetween(
                    trial.worldRotation(2 * frame, bone.ordinal()), world[bone.ordinal()]))
            .as("%s in frame %d", bone, frame)
            .isLessThan(0.2);
      }
      assertThat(trial.root(2 * frame).distance(new Vector3d(poses.get(frame).root())))
          .isLessThan(0.03);
    }
  }

  /** Turns the whole performance about the origin, and then moves it. */
  private static List<Pose> moved(List<Pose> poses, Quaterniond turn, Vector3d shift) {
    return poses.stream()
        .map(
            pose -> {
              Quaterniond[] world = pose.worldRotations();
              Arrays.stream(world).forEach(rotation -> rotation.premul(turn));
              Vector3d root = turn.transform(new Vector3d(pose.root())).add(shift);
              return pose.withRoot(new float[] {(float) root.x, (float) root.y, (float) root.z})
                  .withRotations(Pose.localRotations(world));
            })
        .toList();
  }

  @ParameterizedTest
  @EnumSource(names = {"WALK", "PUNCH", "SQUAT", "JUMP"})
  void ourOwnExportReadsBack(SyntheticMotion motion) throws IOException {
    export(motion.poses(30), "subject/07_take");
    Files.writeString(folder.resolve("._07_take.bvh"), "resource fork");
    assertThat(read().person()).isEqualTo("07");
    assertSame(read(), motion.poses(30));
  }

  @Test
  void theWayUpAndTheFloorAreFound() throws IOException {
    List<Pose> walk = SyntheticMotion.WALK.poses(30);
    Path file =
        export(moved(walk, new Quaterniond().rotationX(Math.PI / 2), new Vector3d()), "take");
    assertSame(read(), walk);
    Files.delete(file);
    export(moved(walk, new Quaterniond(), new Vector3d(0, -1, 0)), "take");
    assertSame(read(), walk);
  }

  @Test
  void lyingAlongZIsNotTakenForStanding() throws IOException {
    Pose tPose = Pose.rest(0, TruePose.BODY);
    List<Pose> prone =
        moved(
            List.of(tPose, tPose),
            new Quaterniond().rotationX(Math.PI / 2),
            new Vector3d(0, 0.15, 1));
    export(prone, "take");
    assertThat(Motions.degreesBetween(read().worldRotation(0, 0), prone.get(0).worldRotations()[0]))
        .isLessThan(0.1);
    assertThat(read().root(0).y).isBetween(0.1, 0.2);
  }

  @Test
  void anAddedReferencePoseIsLeftOut() throws IOException {
    List<Pose> poses = new ArrayList<>(SyntheticMotion.WALK.poses(30));
    poses.add(0, Pose.rest(0, TruePose.BODY));
    export(poses, "take");
    assertSame(read(), SyntheticMotion.WALK.poses(30));
  }

  @Test
  void anElbowThatBendsUpwardsBecomesAHingeThatPointsTheSameWay() {
    Quaterniond[] world = Pose.rest(0, TruePose.BODY).worldRotations();
    int forearm = Bone.LEFT_LOWER_ARM.ordinal();
    world[forearm].rotationZ(1.2);
    HingeFit.apply(new Quaterniond[][] {world});
    assertThat(
            world[forearm]
                .transform(new Vector3d(1, 0, 0))
                .distance(Math.cos(1.2), Math.sin(1.2), 0))
        .isLessThan(1e-6);
    assertThat(
            Motions.degreesBetween(
                Quaternions.relative(world[forearm - 1], world[forearm]),
                new Quaterniond().rotationY(-1.2)))
        .isLessThan(0.01);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Frames: \\d+ | Frames: 9999 | is cut short",
        "Frames: \\d+ | Frames: 999999 | longer than the limit",
        "Frames: \\d+ | Frames: many | expected Frames:",
        "Time: \\S+ | Time: 0 | Frame Time must be",
        "(Time: \\S+\\s+)\\S+ | $1NaN | expected a number",
        "(Time: \\S+\\s+)\\S+ | $1 | has 53 values, but the skeleton has 54",
        "(?s)Frames:.* | Frames:0\tFrame | expected Frames:",
        "(?s)\\d+(\\s+Frame Time: \\S+).* | 0$1 | has no motion",
        "position | scale | has no position channels",
        "(?s).+ | words | is not a GLB, glTF, VRM or BVH"
      })
  void aBadFileIsRefusedByName(String pattern, String replacement, String cause)
      throws IOException {
    Path file = export(SyntheticMotion.WALK.poses(30), "take");
    Files.writeString(file, Files.readString(file).replaceAll(pattern, replacement));
    assertThatThrownBy(this::read)
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("take.bvh: ", cause);
  }

  @ParameterizedTest
  @Tag(ReferenceData.TAG)
  @CsvSource({"mixamo_zyx_cm, 2.27", "pirouette_mixed_orders, 4.92", "walk_zxy_cm, 4.17"})
  void realFilesStandUprightOnTheFloor(String name, double seconds) throws IOException {
    Files.copy(ReferenceData.path("data/rigs/" + name + ".bvh"), folder.resolve("take.bvh"));
    Trial trial = read();
    assertThat(trial.frames() / 60.0).isCloseTo(seconds, within(0.05));
    BodySurface body = new BodySurface(Skeleton.STANDARD);
    DoubleSummaryStatistics heights = new DoubleSummaryStatistics();
    for (int frame = 0; frame < trial.frames(); frame++) {
      heights.accept(body.pose(trial.root(frame), trial.worldRotations(frame)).lowest(0));
      assertThat(body.joints[Bone.HEAD.ordinal()].y).isBetween(1.2, 1.85);
    }
    assertThat(heights.getMin()).isGreaterThan(-1e-4);
    assertThat(heights.getAverage()).isLessThan(0.02);
  }
}
