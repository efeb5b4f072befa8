package org.bonestream.job;

import org.bonestream.capture.Frame;
import org.bonestream.job.convert.ReadReport;
import org.bonestream.message.Reject;
import org.bonestream.take.FrameCodec;

/**
 * What flows towards the keyed operator. Public and flat, so that Flink needs no Kryo for it.
 *
 * @param source where the input came from, for rejects
 */
public record InputEvent(
    InputKind kind, String key, String source, byte[] payload, byte[] original) {
  public static final byte[] NOTHING = {};

  /** What the payload is. */
  public enum InputKind {
    /** None: the original is a Kafka message that is still to be parsed. */
    MESSAGE,
    /** None: the message had no value. */
    TOMBSTONE,
    /** The time, in milliseconds, up to which all that the topic held has been read. */
    CAUGHT_UP,
    /** A frame's bytes. */
    FRAME,
    /** None: the key's recording has ended. */
    FINISH,
    /** None: the key's open takes are not to be written. */
    DISCARD,
    /** A reject's JSON, to be passed on. */
    REJECT,
    /** A {@link ReadReport}'s JSON, to be passed on. */
    REPORT
  }

  public static InputEvent of(InputKind kind, String key, byte[] payload) {
    return new InputEvent(kind, key, "", payload, NOTHING);
  }

  public static InputEvent frame(String key, String source, Frame frame, byte[] original) {
    return new InputEvent(InputKind.FRAME, key, source, FrameCodec.encode(frame), original);
  }

  public static InputEvent reject(String key, Reject reject) {
    return of(InputKind.REJECT, key, reject.toJson());
  }
}
