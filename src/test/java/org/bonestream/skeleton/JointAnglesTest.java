package org.bonestream.skeleton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.bonestream.export.Motions;
import org.bonestream.testing.ReferenceData;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JointAnglesTest {
  private static final Skeleton BODY = Skeleton.STANDARD;
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Map<String, Integer> HINGES =
      Map.of("right_knee", 2, "left_knee", 5, "left_elbow", 12, "right_elbow", 15);

  /** Each row rotates one bone of a standing body about a model axis; other angles stay zero. */
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "standing, HIPS, y, 0, ''",
    "turned round, HIPS, y, 140, ''",
    "left knee forward, LEFT_UPPER_LEG, x, -110, left_hip_flexion=110",
    "right leg back, RIGHT_UPPER_LEG, x, 20, right_hip_flexion=-20",
    "left leg out, LEFT_UPPER_LEG, z, 30, left_hip_abduction=30",
    "right leg out, RIGHT_UPPER_LEG, z, -30, right_hip_abduction=30",
    "left toes in, LEFT_UPPER_LEG, y, -25, left_hip_rotation=25",
    "right toes in, RIGHT_UPPER_LEG, y, 25, right_hip_rotation=25",
    "heel back, RIGHT_LOWER_LEG, x, 130, right_knee_flexion=130",
    "toes up, LEFT_FOOT, x, -15, left_ankle_dorsiflexion=15",
    "arm forward, LEFT_UPPER_ARM, x, -120, left_shoulder_flexion=120 left_shoulder_elevation=120",
    "arm back, RIGHT_UPPER_ARM, x, 40, right_shoulder_flexion=-40 right_shoulder_elevation=40",
    "arm out, RIGHT_UPPER_ARM, z, -90, right_shoulder_abduction=90 right_shoulder_elevation=90",
    "left arm rolled in, LEFT_UPPER_ARM, y, -50, left_shoulder_rotation=50",
    "right arm rolled in, RIGHT_UPPER_ARM, y, 50, right_shoulder_rotation=50",
    "elbow bent, LEFT_LOWER_ARM, y, -75, left_elbow_flexion=75",
    "forearm rolled, LEFT_LOWER_ARM, x, 60, ''",
    "bow, HIPS, x, 40, trunk_lean=40",
    "nod, HEAD, x, 20, neck_flexion=20",
    "ear to left shoulder, NECK, z, -20, neck_side_bend=20",
    "look left, HEAD, y, 60, neck_rotation=60",
    "curl forward, CHEST, x, 30, trunk_flexion=30 trunk_lean=9.2",
    "bend left, SPINE, z, -20, trunk_side_bend=20 trunk_lean=16.3",
    "twist left, CHEST, y, 20, trunk_rotation=20 trunk_lean=0.5"
  })
  void signsAreAsDocumented(String name, Bone bone, char axis, double degrees, String nonZero) {
    Pose pose = Pose.rest(0, BODY);
    rotate(pose, Bone.LEFT_UPPER_ARM, 'z', -90);
    rotate(pose, Bone.RIGHT_UPPER_ARM, 'z', 90);
    rotate(pose, bone, axis, degrees);
    Map<String, Float> expected = new HashMap<>();
    for (String pair : nonZero.split(" ", -1)) {
      if (!pair.isEmpty()) {
        expected.put(pair.split("=", -1)[0], Float.valueOf(pair.split("=", -1)[1]));
      }
    }
    assertThat(JointAngles.NAMES).containsAll(expected.keySet());
    float[] angles = JointAngles.of(pose, BODY);
    for (int i = 0; i < angles.length; i++) {
      String angle = JointAngles.NAMES.get(i);
      assertThat(angles[i]).as(angle).isCloseTo(expected.getOrDefault(angle, 0f), within(0.1f));
    }
  }

  @Test
  @Tag(ReferenceData.TAG)
  void kneesAndElbowsMatchTheBenchmarksTruePositions() throws IOException {

    double worst = 0;
    int frames = 0;
    try (Stream<Path> files = Files.walk(ReferenceData.path("benchmark/").toRealPath())) {
      for (Path truth : files.filter(file -> file.endsWith("truth.jsonl")).toList()) {
        for (String line : Files.readAllLines(truth)) {
          JsonNode frame = JSON.readTree(line);
          double[][] positions = JSON.treeToValue(frame.get("positions"), double[][].class);
          float[] angles = JointAngles.of(truePose(frame), BODY);
          for (Map.Entry<String, Integer> hinge : HINGES.entrySet()) {
            int joint = hinge.getValue();
            Vector3d upper = new Vector3d(positions[joint]).sub(new Vector3d(positions[joint - 1]));
            Vector3d lower = new Vector3d(positions[joint + 1]).sub(new Vector3d(positions[joint]));
            float angle = angles[JointAngles.NAMES.indexOf(hinge.getKey() + "_flexion")];
            worst = Math.max(worst, Math.abs(angle - Math.toDegrees(upper.angle(lower))));
          }
          frames++;
        }
      }
    }
    System.out.printf("knees and elbows: at most %.3f degrees off in %d frames%n", worst, frames);
    assertThat(frames).isGreaterThan(1000);
    assertThat(worst).isLessThan(1);
  }

  @Test
  void kneesAndElbowsMatchTheJointsPositionsInRandomPoses() {
    Random random = new Random(1);
    for (int trial = 0; trial < 200; trial++) {
      Pose pose = Motions.randomPose(random);
      Vector3d[] positions = BODY.positions(pose);
      float[] angles = JointAngles.of(pose, BODY);
      HINGES.forEach(
          (name, joint) -> {
            Vector3d upper = new Vector3d(positions[joint]).sub(positions[joint - 1]);
            Vector3d lower = new Vector3d(positions[joint + 1]).sub(positions[joint]);
            assertThat((double) angles[JointAngles.NAMES.indexOf(name + "_flexion")])
                .as(name)
                .isCloseTo(Math.toDegrees(upper.angle(lower)), within(0.01));
          });
    }
  }

  private static Pose truePose(JsonNode frame) throws IOException {
    Quaterniond[] world =
        Stream.of(JSON.treeToValue(frame.get("world_rotations"), double[][].class))
            .map(q -> new Quaterniond(q[0], q[1], q[2], q[3]))
            .toArray(Quaterniond[]::new);
    return new Pose(0, new float[3], Pose.localRotations(world), new float[17], 0);
  }

  private static void rotate(Pose pose, Bone bone, char axis, double degrees) {
    Quaterniond rotation =
        new Quaterniond()
            .fromAxisAngleDeg(new Vector3d().setComponent(axis - 'x', 1), degrees)
            .mul(pose.rotation(bone.ordinal(), new Quaterniond()));
    Pose.store(rotation, pose.rotations(), bone.ordinal());
  }
}
