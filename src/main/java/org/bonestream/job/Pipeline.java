package org.bonestream.job;

import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.bonestream.job.archive.Archive;

/** The operators that {@code run} and {@code convert} share. Savepoints depend on their uids. */
final class Pipeline {
  static final TypeInformation<Incoming> INCOMING = TypeInformation.of(Incoming.class);
  static final TypeInformation<Outgoing> OUTGOING = TypeInformation.of(Outgoing.class);

  private Pipeline() {}

  static DataStream<Outgoing> solve(DataStream<Incoming> frames, Plan plan, Archive archive) {
    return frames
        .keyBy(Incoming::key, Types.STRING)
        .transform("takes", OUTGOING, new TakeOperator(plan))
        .uid("takes")
        .transform("publish", OUTGOING, new Publisher(archive))
        .uid("publish");
  }
}
