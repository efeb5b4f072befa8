package org.bonestream.export;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.util.List;
import java.util.Locale;
import org.bonestream.export.ExportSettings.PoseField;
import org.bonestream.export.text.TextBuffer;
import org.bonestream.rig.Rig;
import org.bonestream.rig.RigPose;
import org.bonestream.skeleton.JointAngles;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** Writes the fields of a pose message as JSON. schemas/pose.schema.json defines them. */
final class PoseMessages {
  private static final int METER_DECIMALS = 5;
  private static final int QUATERNION_DECIMALS = 6;
  private static final int CONFIDENCE_DECIMALS = 3;
  private static final int DEGREE_DECIMALS = 2;

  private PoseMessages() {}

  /** Opens the message with the fields that every pose has. */
  static void appendRequiredFields(String performer, String take, Pose pose, TextBuffer text) {
    appendString(performer, text.put("{\"performer\":"));
    appendString(take, text.put(",\"take\":"));
    text.put(",\"timestamp_us\":").put(Long.toString(pose.timestampUs()));
    appendArray(pose.root(), 0, 3, METER_DECIMALS, text.put(",\"root\":"));
    appendRotations(pose.rotations(), text);
    float[] confidence = pose.confidence();
    appendArray(
        confidence, 0, confidence.length, CONFIDENCE_DECIMALS, text.put(",\"confidence\":"));
  }

  static void appendOptionalFields(
      List<PoseField> fields, Pose pose, Skeleton skeleton, TextBuffer text) {
    if (fields.contains(PoseField.POSITIONS)) {
      appendPositions(skeleton.positions(pose), text);
    }
    if (fields.contains(PoseField.ANGLES)) {
      float[] degrees = JointAngles.of(pose, skeleton);
      text.put(",\"angles\":");
      for (int i = 0; i < degrees.length; i++) {
        text.put(i == 0 ? "{\"" : ",\"").put(JointAngles.NAMES.get(i)).put("\":");
        text.number(degrees[i], DEGREE_DECIMALS);
      }
      text.put('}');
    }
    if (fields.contains(PoseField.CONTACTS)) {
      text.put(",\"contacts\":{\"left_foot\":" + ((pose.contacts() & Pose.LEFT_FOOT_DOWN) != 0));
      text.put(",\"right_foot\":" + ((pose.contacts() & Pose.RIGHT_FOOT_DOWN) != 0)).put('}');
    }
  }

  /** Appends the field {@code rig}, with these rotations for {@link Rig#rotatedNodes}. */
  static void appendRig(
      Rig rig, RigPose pose, float[] rotations, ExportSettings settings, TextBuffer text) {
    int[] rotatedNodes = rig.rotatedNodes();
    appendString(
        settings.rotationSpace().name().toLowerCase(Locale.ROOT), text.put(",\"rig\":{\"space\":"));
    Vector3d[] positions = new Vector3d[rotatedNodes.length];
    for (int i = 0; i < rotatedNodes.length; i++) {
      appendString(rig.name(rotatedNodes[i]), text.put(i == 0 ? ",\"nodes\":[" : ","));
      positions[i] = pose.position(rotatedNodes[i]);
    }
    appendRotations(rotations, text.put(']'));
    appendVector(positions[0], text.put(",\"root\":"));
    int[] translatedNodes = rig.translatedNodes();
    for (int i = 0; i < translatedNodes.length; i++) {
      appendString(rig.name(translatedNodes[i]), text.put(i == 0 ? ",\"translations\":{" : ","));
      appendVector(pose.translation(translatedNodes[i]), text.put(':'));
    }
    text.put('}');
    if (settings.poseFields().contains(PoseField.POSITIONS)) {
      appendPositions(positions, text);
    }
    text.put('}');
  }

  private static void appendRotations(float[] rotations, TextBuffer text) {
    text.put(",\"rotations\":");
    for (int offset = 0; offset < rotations.length; offset += 4) {
      appendArray(rotations, offset, 4, QUATERNION_DECIMALS, text.put(offset == 0 ? '[' : ','));
    }
    text.put(']');
  }

  private static void appendPositions(Vector3dc[] positions, TextBuffer text) {
    text.put(",\"positions\":");
    for (int i = 0; i < positions.length; i++) {
      appendVector(positions[i], text.put(i == 0 ? '[' : ','));
    }
    text.put(']');
  }

  private static void appendVector(Vector3dc vector, TextBuffer text) {
    for (int axis = 0; axis < 3; axis++) {
      text.put(axis == 0 ? '[' : ',').number(vector.get(axis), METER_DECIMALS);
    }
    text.put(']');
  }

  private static void appendArray(
      float[] values, int from, int count, int decimals, TextBuffer text) {
    for (int i = 0; i < count; i++) {
      text.put(i == 0 ? '[' : ',').number(values[from + i], decimals);
    }
    text.put(']');
  }

  private static void appendString(String value, TextBuffer text) {
    text.put('"').put(new String(JsonStringEncoder.getInstance().quoteAsString(value))).put('"');
  }
}
