package org.bonestream.export;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import org.bonestream.skeleton.Pose;

/** Writes the poses of one take as JSON. */
final class PoseMessages {
  private static final int METRE_DECIMALS = 5;
  private static final int QUATERNION_DECIMALS = 6;
  private static final int CONFIDENCE_DECIMALS = 3;

  private final byte[] opening;

  PoseMessages(String performer, String take) {
    TextBuffer text = new TextBuffer(128);
    quoted(performer, text.put("{\"performer\":"));
    quoted(take, text.put(",\"take\":"));
    opening = text.put(",\"timestamp_us\":").toBytes();
  }

  void append(Pose pose, TextBuffer text) {
    text.put(opening).put(Long.toString(pose.timestampUs()));
    array(pose.root(), 0, 3, METRE_DECIMALS, text.put(",\"root\":"));
    text.put(",\"rotations\":");
    for (int at = 0; at < pose.rotations().length; at += 4) {
      array(pose.rotations(), at, 4, QUATERNION_DECIMALS, text.put(at == 0 ? '[' : ','));
    }
    float[] confidence = pose.confidence();
    array(confidence, 0, confidence.length, CONFIDENCE_DECIMALS, text.put("],\"confidence\":"));
    text.put('}');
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
