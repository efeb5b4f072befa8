package org.bonestream.job;

import org.bonestream.capture.Frame;
import org.bonestream.job.take.FrameBytes;
import org.bonestream.message.Reject;

/**
 * What flows towards the keyed operator. Public and flat, so that Flink needs no Kryo for it.
 *
 * @param source where the input came from, for rejects
 */
public record Incoming(Kind kind, String key, String source, byte[] payload, byte[] original) {
  static final byte[] NOTHING = {};

  /** What the payload is. */
  public enum Kind {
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

  static Incoming of(Kind kind, String key, byte[] payload) {
    return new Incoming(kind, key, "", payload, NOTHING);
  }

  static Incoming frame(String key, String source, Frame frame, byte[] original) {
    return new Incoming(Kind.FRAME, key, source, FrameBytes.encode(frame), original);
  }

  static Incoming reject(String key, Reject reject) {
    return of(Kind.REJECT, key, reject.toJson());
  }
}
