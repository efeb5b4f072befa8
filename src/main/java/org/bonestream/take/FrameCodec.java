package org.bonestream.take;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.capture.FramePart;
import org.bonestream.capture.Layout;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;

/**
 * A frame's binary form, in which it crosses the network and is kept in state and staged files. A
 * frame with optional parts is version 2, which adds them after the bytes of version 1.
 */
public final class FrameCodec {
  private static final byte VERSION = 1;
  private static final byte VERSION_WITH_PARTS = 2;
  private static final byte END = 0;
  private static final byte LANDMARKS = 1;
  private static final byte INERTIAL = 2;
  private static final byte JOINTS = 3;

  public static final Codec<Frame> CODEC =
      new Codec<>() {
        @Override
        public void write(Frame frame, StateIo io) throws IOException {
          io.bytes(encode(frame));
        }

        @Override
        public Frame read(StateIo io) throws IOException {
          return decode(io.bytes(new byte[0]), 0);
        }
      };

  private FrameCodec() {}

  public static byte[] encode(Frame frame) {
    Frame.Data data = frame.data();
    if (data instanceof Frame.Landmarks landmarks) {
      return pack(
          frame,
          LANDMARKS,
          landmarks.layout().label(),
          landmarks.width(),
          landmarks.height(),
          landmarks.world(),
          landmarks.image());
    }
    if (data instanceof Frame.Inertial inertial) {
      return pack(
          frame,
          INERTIAL,
          inertial.calibrate(),
          inertial.raw() ? 1 : 0,
          0,
          inertial.orientations(),
          inertial.accelerations());
    }
    if (data instanceof Frame.Joints joints) {
      return pack(frame, JOINTS, "", 0, 0, joints.anchor(), joints.joints());
    }
    return pack(frame, END, "", 0, 0, Frame.ABSENT, Frame.ABSENT);
  }

  /** Every kind of frame fits one shape: a label, two whole numbers and two arrays. */
  private static byte[] pack(
      Frame frame, byte kind, String label, int one, int two, float[] first, float[] second) {
    byte[][] texts = {
      utf8(frame.camera()), utf8(frame.performer()), utf8(frame.take()), utf8(label)
    };
    int size = 2 + Long.BYTES + 8 * Integer.BYTES + Float.BYTES * (first.length + second.length);
    for (byte[] text : texts) {
      size += text.length;
    }
    ByteBuffer out =
        ByteBuffer.allocate(size + sizeOf(frame.parts())).order(ByteOrder.LITTLE_ENDIAN);
    out.put(frame.parts().isEmpty() ? VERSION : VERSION_WITH_PARTS)
        .put(kind)
        .putLong(frame.timestampUs());
    for (byte[] text : texts) {
      out.putInt(text.length).put(text);
    }
    putArrays(out.putInt(one).putInt(two), first, second);
    if (!frame.parts().isEmpty()) {
      out.putInt(frame.parts().size());
      for (FramePart part : frame.parts()) {
        byte[] region = utf8(part.region().name());
        putArrays(out.putInt(region.length).put(region), part.world(), part.image());
      }
    }
    return out.array();
  }

  private static int sizeOf(List<FramePart> parts) {
    int size = parts.isEmpty() ? 0 : Integer.BYTES;
    for (FramePart part : parts) {
      size +=
          3 * Integer.BYTES
              + part.region().name().length()
              + Float.BYTES * (part.world().length + part.image().length);
    }
    return size;
  }

  private static void putArrays(ByteBuffer out, float[] first, float[] second) {
    out.putInt(first.length).putInt(second.length);
    out.asFloatBuffer().put(first).put(second);
    out.position(out.position() + Float.BYTES * (first.length + second.length));
  }

  private static void getArrays(ByteBuffer in, float[] first, float[] second) {
    in.asFloatBuffer().get(first).get(second);
    in.position(in.position() + Float.BYTES * (first.length + second.length));
  }

  private static List<FramePart> parts(ByteBuffer in) {
    FramePart[] parts = new FramePart[in.getInt()];
    for (int i = 0; i < parts.length; i++) {
      parts[i] =
          new FramePart(
              FramePart.Region.valueOf(text(in)), floats(in.getInt()), floats(in.getInt()));
      getArrays(in, parts[i].world(), parts[i].image());
    }
    return List.of(parts);
  }

  public static Frame decode(byte[] bytes, int offset) {
    ByteBuffer in = open(bytes, offset);
    byte kind = in.get();
    long timestampUs = in.getLong();
    String camera = text(in);
    String performer = text(in);
    String take = text(in);
    String label = text(in);
    int one = in.getInt();
    int two = in.getInt();
    float[] first = floats(in.getInt());
    float[] second = floats(in.getInt());
    getArrays(in, first, second);
    Frame.Data data =
        switch (kind) {
          case LANDMARKS ->
              new Frame.Landmarks(Layout.named(label).orElseThrow(), first, second, one, two);
          case INERTIAL -> new Frame.Inertial(first, second, one != 0, label);
          case JOINTS -> new Frame.Joints(first, second);
          case END -> new Frame.End();
          default ->
              throw new IllegalStateException("a stored frame is of the unknown kind " + kind);
        };
    List<FramePart> parts = bytes[offset] == VERSION_WITH_PARTS ? parts(in) : List.of();
    return new Frame(performer, camera, take, timestampUs, data, parts);
  }

  public static long timestampUs(byte[] bytes, int offset) {
    return open(bytes, offset).getLong(offset + 2);
  }

  public static String camera(byte[] bytes, int offset) {
    return text(open(bytes, offset).position(offset + 2 + Long.BYTES));
  }

  private static ByteBuffer open(byte[] bytes, int offset) {
    if (bytes[offset] != VERSION && bytes[offset] != VERSION_WITH_PARTS) {
      throw new IllegalStateException(
          "a stored frame has version " + bytes[offset] + ", from a later release");
    }
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).position(offset + 1);
  }

  private static float[] floats(int length) {
    return length == 0 ? Frame.ABSENT : new float[length];
  }

  private static byte[] utf8(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  private static String text(ByteBuffer in) {
    int length = in.getInt();
    int start = in.position();
    in.position(start + length);
    return length == 0
        ? ""
        : new String(in.array(), in.arrayOffset() + start, length, StandardCharsets.UTF_8);
  }
}
