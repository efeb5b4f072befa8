package org.bonestream.job.event;

import org.bonestream.message.Reject;

/**
 * What the keyed operator passes on unchanged, so that it keeps its order among the key's results.
 */
public sealed interface PassedOnEvent extends InputEvent, OutputEvent {
  /** Input that could not be used. */
  record Rejected(String key, Reject reject) implements PassedOnEvent {}

  /** How far a conversion has read a recording. */
  record ReadProgress(String key, ReadReport report) implements PassedOnEvent {}
}
