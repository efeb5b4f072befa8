package org.bonestream.job.event;

/**
 * A record of the job's streams. Each stream has a sealed type of its own, so the compiler checks
 * what an operator may get.
 */
public sealed interface Event permits SourceEvent, InputEvent, OutputEvent {
  /**
   * In a live job the performer, and in a conversion the recording's number and the performer. It
   * may be empty.
   */
  String key();
}
