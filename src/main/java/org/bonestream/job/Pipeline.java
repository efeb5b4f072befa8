package org.bonestream.job;

import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.bonestream.job.archive.Archive;

/** The operators that {@code run} and {@code convert} share. Savepoints depend on their uids. */
public final class Pipeline {
  public static final TypeInformation<InputEvent> INCOMING = TypeInformation.of(InputEvent.class);
  public static final TypeInformation<OutputEvent> OUTGOING = TypeInformation.of(OutputEvent.class);

  private Pipeline() {}

  public static DataStream<OutputEvent> solve(
      DataStream<InputEvent> frames, OperatorConfig plan, Archive archive) {
    return frames
        .keyBy(InputEvent::key, Types.STRING)
        .transform("takes", OUTGOING, new TakeOperator(plan))
        .uid("takes")
        .transform("publish", OUTGOING, new ArchiveCommitter(archive))
        .uid("publish");
  }
}
