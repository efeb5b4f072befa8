package org.bonestream.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.bonestream.export.Motions.degreesBetween;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.flink.util.InstantiationUtil;
import org.bonestream.common.state.StateIo;
import org.bonestream.export.Exporter;
import org.bonestream.export.Motions;
import org.bonestream.export.PlayedAnimation;
import org.bonestream.export.PoseWriter;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Matrix4d;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RigMessagesTest extends RigTestBase {
  private static final ObjectMapper JSON = new ObjectMapper();

  private static Vector3d vector(JsonNode numbers) {
    return new Vector3d(JSON.convertValue(numbers, double[].class));
  }

  @ParameterizedTest
  @ValueSource(strings = {"relative", "absolute", "from_bind"})
  void aMessageStatesWhatTheGlbPlays(String space) throws IOException {
    Path rig =
        RigBuilder.mixamo()
            .rotate("LeftArm", Motions.rotation(-45, 0, 0, 1))
            .randomizeAxes(7)
            .wrapIn("Top", new Matrix4d().rotationY(2).scale(0.9))
            .write(folder);
    PlayedAnimation played =
        play(
            rig,
            randomTake(),
            "glb,jsonl",
            "--rotation-space",
            space,
            "--pose-fields",
            "positions");
    JsonNode message = JSON.readTree(Files.readAllLines(folder.resolve("out/take.jsonl")).get(3));
    assertThat(message.get("rotations")).hasSize(Bone.COUNT);
    assertThat(message.at("/rig/space").asText()).isEqualTo(space);
    assertThat(message.at("/rig/nodes")).hasSize(22);
    for (int i = 0; i < 22; i++) {
      String node = message.at("/rig/nodes/" + i).asText();
      Quaterniond expected = played.rotation(node, 3);
      if (space.equals("relative")) {
        expected.premul(played.rotation(played.parent(node), 3).conjugate());
      } else if (space.equals("from_bind")) {
        expected.mul(played.rotation(node, -1).conjugate());
      }
      double[] q = JSON.convertValue(message.at("/rig/rotations/" + i), double[].class);
      assertThat(degreesBetween(new Quaterniond(q[0], q[1], q[2], q[3]), expected))
          .isLessThan(0.01);
      assertThat(vector(message.at("/rig/positions/" + i)).distance(played.position(node, 3)))
          .isLessThan(1e-4);
    }
    Vector3d hips =
        played
            .world(played.names.indexOf("Top"), 3)
            .transformPosition(vector(message.at("/rig/translations/Hips")));
    assertThat(hips.distance(played.position("Hips", 3))).isLessThan(1e-4);
    assertThat(hips.distance(vector(message.at("/rig/root")))).isLessThan(1e-4);
  }

  @Test
  void footLocksAreNotRestoredOntoAnotherRigWithAsManyNodes() throws IOException {
    Exporter small =
        Motions.exporter(
            "--rig", RigBuilder.mixamo().wrapIn("Top", new Matrix4d().scale(0.5)).write(folder));
    Exporter large =
        Motions.exporter(
            "--rig", RigBuilder.mixamo().wrapIn("Top", new Matrix4d().scale(1.5)).write(folder));
    Pose pose = Motions.pose(Map.of());
    PoseWriter before = small.poseWriter();
    before.message("p", "t", pose, Skeleton.STANDARD);
    PoseWriter restored = StateIo.restore(large.poseWriter(), StateIo.save(before));
    assertThat(restored.message("p", "t", pose, Skeleton.STANDARD))
        .isEqualTo(large.poseWriter().message("p", "t", pose, Skeleton.STANDARD));
  }

  @Test
  void aSerializedRigNeedsNoFileAndItsMessagesSurviveARestore() throws Exception {
    Motion sway =
        Motions.of(
            Skeleton.STANDARD,
            60,
            i ->
                Motions.pose(
                    Map.of(
                        Bone.HIPS,
                        Motions.rotation(9 * i, 0, 1, 0),
                        Bone.LEFT_LOWER_LEG,
                        Motions.rotation(i, 1, 0, 0))));
    Path rig = RigBuilder.mixamo().randomizeAxes(8).write(folder);
    Exporter original = Motions.exporter("--rig", rig, "--format", "jsonl");
    List<String> lines =
        Files.readAllLines(Motions.write(original, sway, folder.resolve("take")).get(0));
    Files.delete(rig);
    Exporter deserialized = InstantiationUtil.clone(original);
    PoseWriter writer = deserialized.poseWriter();
    int frame = 0;
    for (Pose pose : sway.poses()) {
      writer = StateIo.restore(deserialized.poseWriter(), StateIo.save(writer));
      assertThat(
              new String(
                  writer.message("p1", "take", pose, Skeleton.STANDARD), StandardCharsets.UTF_8))
          .isEqualTo(lines.get(frame++));
    }
    PoseWriter withoutRig = StateIo.restore(Motions.exporter().poseWriter(), StateIo.save(writer));
    assertThat(
            JSON.readTree(
                    withoutRig.message("p1", "take", Motions.pose(Map.of()), Skeleton.STANDARD))
                .has("rig"))
        .isFalse();
  }
}
