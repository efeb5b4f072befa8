package org.bonestream.job;

import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.bonestream.job.archive.Archive;
import org.bonestream.job.event.InputEvent;
import org.bonestream.job.event.OutputEvent;

/** The operators that {@code run} and {@code convert} share. Savepoints depend on their uids. */
public final class Pipeline {

  private Pipeline() {}

  public static DataStream<OutputEvent> solve(
      DataStream<InputEvent> frames, OperatorConfig config, Archive archive) {
    return frames
        .keyBy(InputEvent::key, Types.STRING)
        .transform("takes", OutputEvent.TYPE, new TakeOperator(config))
        .uid("takes")
        .transform("publish", OutputEvent.TYPE, new ArchiveCommitter(archive))
        .uid("publish");
  }
}
