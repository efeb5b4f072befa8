package org.bonestream.job.event;

import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.bonestream.job.archive.Archive;
import org.bonestream.job.archive.EndedTake;

/** What flows from the keyed operator, through the archive's committer, to the sink. */
public sealed interface OutputEvent extends Event
    permits OutputEvent.PoseSolved,
        OutputEvent.TakeEnded,
        OutputEvent.TakePublished,
        OutputEvent.PerformerFinished,
        OutputEvent.TaskProblem,
        PassedOnEvent {
  TypeInformation<OutputEvent> TYPE = new EventType<>(OutputEvent.class);

  /** A live pose, as the JSON of its message. */
  record PoseSolved(String key, byte[] message) implements OutputEvent {}

  /** A take that is still to be written. */
  record TakeEnded(EndedTake take) implements OutputEvent {
    @Override
    public String key() {
      return take.key();
    }
  }

  /** A take whose files are in place. */
  record TakePublished(String key, Archive.Published published) implements OutputEvent {}

  /**
   * One sentence on what keeps a task from doing its work, such as an archive that cannot be
   * written. It is sent again at every checkpoint while it lasts.
   */
  record TaskProblem(String problem) implements OutputEvent {
    @Override
    public String key() {
      return "";
    }
  }

  /** All of the key's takes have gone before. */
  record PerformerFinished(String key) implements OutputEvent {}
}
