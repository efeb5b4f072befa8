package org.bonestream.export;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.util.List;
import java.util.Locale;
import org.bonestream.export.ExportSettings.PoseField;
import org.bonestream.rig.Rig;
import org.bonestream.rig.RigPose;
import org.bonestream.skeleton.JointAngles;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** The fields of a pose message, as JSON. */
final class PoseMessages {
  private static final int METRE_DECIMALS = 5;
  private static final int QUATERNION_DECIMALS = 6;
  private static final int CONFIDENCE_DECIMALS = 3;
  private static final int DEGREE_DECIMALS = 2;

  private PoseMessages() {}

  /** Opens the message with the fields that every pose has. */
  static void plain(String performer, String take, Pose pose, TextBuffer text) {
    quoted(performer, text.put("{\"performer\":"));
    quoted(take, text.put(",\"take\":"));
    text.put(",\"timestamp_us\":").put(Long.toString(pose.timestampUs()));
    array(pose.root(), 0, 3, METRE_DECIMALS, text.put(",\"root\":"));
    rotations(pose.rotations(), text);
    float[] confidence = pose.confidence();
    array(confidence, 0, confidence.length, CONFIDENCE_DECIMALS, text.put(",\"confidence\":"));
  }

  static void extras(List<PoseField> fields, Pose pose, Skeleton skeleton, TextBuffer text) {
    if (fields.contains(PoseField.POSITIONS)) {
      positions(skeleton.positions(pose), text);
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

  /** The field {@code rig}, with these rotations for the nodes of {@link Rig#turned}. */
  static void rig(
      Rig rig, RigPose pose, float[] rotations, ExportSettings settings, TextBuffer text) {
    int[] turned = rig.turned();
    quoted(
        settings.rotationSpace().name().toLowerCase(Locale.ROOT), text.put(",\"rig\":{\"space\":"));
    Vector3d[] positions = new Vector3d[turned.length];
    for (int i = 0; i < turned.length; i++) {
      quoted(rig.name(turned[i]), text.put(i == 0 ? ",\"nodes\":[" : ","));
      positions[i] = pose.position(turned[i]);
    }
    rotations(rotations, text.put(']'));
    vector(positions[0], text.put(",\"root\":"));
    int[] moved = rig.moved();
    for (int i = 0; i < moved.length; i++) {
      quoted(rig.name(moved[i]), text.put(i == 0 ? ",\"translations\":{" : ","));
      vector(pose.translation(moved[i]), text.put(':'));
    }
    text.put('}');
    if (settings.poseFields().contains(PoseField.POSITIONS)) {
      positions(positions, text);
    }
    text.put('}');
  }

  private static void rotations(float[] rotations, TextBuffer text) {
    text.put(",\"rotations\":");
    for (int at = 0; at < rotations.length; at += 4) {
      array(rotations, at, 4, QUATERNION_DECIMALS, text.put(at == 0 ? '[' : ','));
    }
    text.put(']');
  }

  private static void positions(Vector3dc[] positions, TextBuffer text) {
    text.put(",\"positions\":");
    for (int i = 0; i < positions.length; i++) {
      vector(positions[i], text.put(i == 0 ? '[' : ','));
    }
    text.put(']');
  }

  private static void vector(Vector3dc vector, TextBuffer text) {
    for (int axis = 0; axis < 3; axis++) {
      text.put(axis == 0 ? '[' : ',').number(vector.get(axis), METRE_DECIMALS);
    }
    text.put(']');
  }

  private static void array(float[] values, int from, int count, int decimals, TextBuffer text) {
    for (int i = 0; i < count; i++) {
      text.put(i == 0 ? '[' : ',').number(values[from + i], decimals);
    }
    text.put(']');
  }

  private static void quoted(String value, TextBuffer text) {
    text.put('"').put(new String(JsonStringEncoder.getInstance().quoteAsString(value))).put('"');
  }
}
