package org.bonestream.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.Map;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.JointAngles;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.junit.jupiter.api.Test;

class PoseMessagesTest {
  private static JsonNode message(String performer, Object... flags) throws IOException {
    Pose bent = Motions.pose(Map.of(Bone.LEFT_LOWER_LEG, Motions.rotation(90, 1, 0, 0)));
    Pose pose =
        new Pose(
            -5,
            bent.root(),
            bent.rotations(),
            bent.confidence(),
            Pose.RIGHT_FOOT_DOWN,
            bent.parts());
    return new ObjectMapper()
        .readTree(
            Motions.exporter(flags)
                .poseWriter()
                .message(performer, "one", pose, Skeleton.STANDARD));
  }

  @Test
  void aPlainMessageHasItsSixFieldsAndKeepsAnyName() throws IOException {
    JsonNode message = message("\"Zoë\"\n\\💃");
    assertThat(message.fieldNames())
        .toIterable()
        .containsExactly("performer", "take", "timestamp_us", "root", "rotations", "confidence");
    assertThat(message.get("performer").asText()).isEqualTo("\"Zoë\"\n\\💃");
    assertThat(message.get("timestamp_us").asLong()).isEqualTo(-5);
    assertThat(message.at("/rotations/5")).hasToString("[0.707107,0,0,0.707107]");
  }

  @Test
  void poseFieldsAddPositionsAnglesAndContacts() throws IOException {
    JsonNode message = message("p", "--pose-fields", "contacts,angles,positions");
    assertThat(message.get("positions")).hasSize(Bone.COUNT);
    assertThat(message.at("/positions/6")).hasToString("[0.0953,0.5702,-0.4438]");
    assertThat(message.get("angles").fieldNames())
        .toIterable()
        .containsExactlyElementsOf(JointAngles.NAMES);
    assertThat(message.at("/angles/left_knee_flexion").asDouble()).isCloseTo(90, within(0.01));
    assertThat(message.get("contacts")).hasToString("{\"left_foot\":false,\"right_foot\":true}");
    assertThat(message("p", "--pose-fields", "contacts").size()).isEqualTo(7);
  }

  @Test
  void settingsThatCannotWorkAreRefusedByName() {
    assertThatThrownBy(() -> Motions.exporter("--format", "bvh,fbx"))
        .hasMessageContaining("'fbx' is not a format");
    assertThatThrownBy(() -> Motions.exporter("--pose-fields", "speed"))
        .hasMessageContaining("pose_fields");
    assertThatThrownBy(() -> Motions.exporter("--rotation-order", "xyx"))
        .hasMessageContaining("rotation_order");
    assertThatThrownBy(() -> Motions.exporter("--rig-map", "map.yaml"))
        .hasMessageContaining("needs a rig");
    assertThatThrownBy(() -> Motions.exporter("--rotation-space", "absolute"))
        .hasMessageContaining("needs a rig");
  }
}
