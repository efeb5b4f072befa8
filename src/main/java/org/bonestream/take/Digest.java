package org.bonestream.take;

import java.util.HexFormat;
import org.bonestream.capture.Frame;
import org.bonestream.capture.FramePart;

/**
 * A 64-bit multiply-xorshift hash, with constants from SplitMix64 (Steele, Lea and Flood, 2014),
 * that tells takes apart. File names are made from it, so it must never change.
 */
public final class Digest {
  private long hash = 0x243F6A8885A308D3L;

  public Digest add(long value) {
    long mixed = (hash ^ value) * 0x9E3779B97F4A7C15L;
    hash = mixed ^ (mixed >>> 29);
    return this;
  }

  public Digest add(String text) {
    add(text.length());
    for (int i = 0; i < text.length(); i++) {
      add(text.charAt(i));
    }
    return this;
  }

  public Digest add(Frame frame) {
    add(frame.timestampUs()).add(frame.camera()).add(frame.data());
    for (FramePart part : frame.parts()) {
      add(part.region().name()).add(part.world()).add(part.image());
    }
    return this;
  }

  Digest add(Frame.Data data) {
    if (data instanceof Frame.Landmarks landmarks) {
      add(landmarks.world()).add(landmarks.image());
    } else if (data instanceof Frame.Inertial inertial) {
      add(inertial.orientations()).add(inertial.accelerations());
    } else if (data instanceof Frame.Joints joints) {
      add(joints.anchor()).add(joints.joints());
    }
    return this;
  }

  /** What JSON cannot tell apart hashes alike: both zeros, and all that is not a number. */
  private Digest add(float[] values) {
    add(values.length);
    for (float value : values) {
      add(Float.isFinite(value) ? Float.floatToRawIntBits(value + 0f) : -1);
    }
    return this;
  }

  long value() {
    return hash * 0xBF58476D1CE4E5B9L;
  }

  /** The first of its 16 digits. */
  public String hex(int digits) {
    return HexFormat.of().toHexDigits(value()).substring(0, digits);
  }
}
