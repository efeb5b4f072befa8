package org.bonestream.job.event;

import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.bonestream.take.LogPosition;
import org.bonestream.take.ReceivedFrame;

/** What the keyed operator gets. */
public sealed interface InputEvent extends Event
    permits InputEvent.FrameRead, InputEvent.GapNotice, InputEvent.RecordingEnded, PassedOnEvent {
  TypeInformation<InputEvent> TYPE = new EventType<>(InputEvent.class);

  /** A frame, or an end message. */
  record FrameRead(String key, ReceivedFrame received, LogPosition position)
      implements InputEvent {}

  /**
   * Tells one task of a gap in a partition. The key is no performer's: it only leads to that task.
   */
  record GapNotice(String key, SourceEvent.GapFound gap) implements InputEvent {}

  /**
   * No more frames will come for the key.
   *
   * @param discard whether its open takes are dropped and not written
   */
  record RecordingEnded(String key, boolean discard) implements InputEvent {}
}
