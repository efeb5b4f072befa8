package org.bonestream.message;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.nio.charset.StandardCharsets;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;

/**
 * Writes a frame as a message that {@link FrameParser} reads back to the same bits. The wire format
 * has no field for a frame's optional parts, so they are not written.
 */
public final class FrameWriter {
  private final StringBuilder out = new StringBuilder(2560);

  private FrameWriter() {}

  public static byte[] write(Frame frame) {
    FrameWriter writer = new FrameWriter();
    writer.frame(frame);
    return writer.out.toString().getBytes(StandardCharsets.UTF_8);
  }

  private void frame(Frame frame) {
    out.append("{\"performer\":");
    quoted(frame.performer());
    text("camera", frame.camera());
    if (frame.isEnd()) {
      out.append(",\"end\":true}");
      return;
    }
    text("take", frame.take());
    text("layout", frame.layout() == Layout.DEFAULT ? "" : frame.layout().label());
    out.append(",\"timestamp_us\":").append(frame.timestampUs());
    if (frame.data() instanceof Frame.Landmarks landmarks) {
      landmarks(landmarks);
    } else if (frame.data() instanceof Frame.Inertial sensors) {
      out.append(sensors.raw() ? ",\"raw\":true" : "");
      text("calibrate", sensors.calibrate());
      float[] orientations = sensors.orientations();
      rows("orientations", orientations, orientations.length / Frame.Inertial.SENSORS);
      rows("accelerations", sensors.accelerations(), 3);
    } else if (frame.data() instanceof Frame.Joints joints) {
      out.append(",\"anchor\":");
      row(joints.anchor(), 0, joints.anchor().length);
      rows("joints", joints.joints(), 16);
    }
    out.append('}');
  }

  private void landmarks(Frame.Landmarks landmarks) {
    if (landmarks.width() > 0) {
      out.append(",\"image_size\":[").append(landmarks.width());
      out.append(',').append(landmarks.height()).append(']');
    }
    if (landmarks.world().length > 0 || landmarks.image().length == 0) {
      rows("world", landmarks.world(), Frame.Landmarks.STRIDE);
    }
    if (landmarks.image().length > 0) {
      rows("image", landmarks.image(), Frame.Landmarks.STRIDE);
    }
  }

  private void text(String field, String value) {
    if (!value.isEmpty()) {
      out.append(",\"").append(field).append("\":");
      quoted(value);
    }
  }

  private void quoted(String value) {
    JsonStringEncoder.getInstance().quoteAsString(value, out.append('"'));
    out.append('"');
  }

  private void rows(String field, float[] values, int width) {
    out.append(",\"").append(field).append("\":[");
    for (int at = 0; at < values.length; at += width) {
      out.append(at == 0 ? "" : ",");
      row(values, at, width);
    }
    out.append(']');
  }

  private void row(float[] values, int from, int length) {
    out.append('[');
    for (int i = 0; i < length; i++) {
      Decimals.append(i == 0 ? out : out.append(','), values[from + i]);
    }
    out.append(']');
  }
}
