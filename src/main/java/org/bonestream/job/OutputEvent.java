package org.bonestream.job;

import org.bonestream.job.convert.ReadReport;

/** What flows from the keyed operator to the sink. Public and flat, so that it needs no Kryo. */
public record OutputEvent(OutputKind kind, String key, byte[] value) {
  /** What the value is. */
  public enum OutputKind {
    POSE,
    REJECT,
    /** A take that is still to be written. */
    ENDED,
    /** The JSON of a take that was written, with its identity. */
    PUBLISHED,
    /** A {@link ReadReport}'s JSON. */
    REPORT,
    /** None: all of the key's takes have gone before. */
    FINISHED
  }
}
