package org.bonestream.job.live;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplitSerializer;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.kafka.common.TopicPartition;
import org.bonestream.common.state.StateIo;

/** The stored form of a {@link LandmarkSplit}. */
final class SplitSerializer implements SimpleVersionedSerializer<KafkaPartitionSplit> {
  /** The first release stored the connector's own splits, which have this version. */
  private static final int CONNECTOR_VERSION = 0;

  private static final int VERSION = 1;

  @Override
  public int getVersion() {
    return VERSION;
  }

  @Override
  public byte[] serialize(KafkaPartitionSplit given) throws IOException {
    LandmarkSplit split = LandmarkSplit.of(given);
    return StateIo.save(
        io -> {
          io.text(split.getTopic());
          io.integer(split.getPartition());
          io.longInteger(split.getStartingOffset());
          io.optional(split.identity(), TopicIdentity.CODEC);
          io.optional(split.lastRead(), RecordMark.CODEC);
          io.flag(split.isAbsent());
        });
  }

  @Override
  public LandmarkSplit deserialize(int version, byte[] bytes) throws IOException {
    if (version == CONNECTOR_VERSION) {
      return LandmarkSplit.of(new KafkaPartitionSplitSerializer().deserialize(version, bytes));
    }
    if (version != VERSION) {
      throw new IOException(
          "a saved offset has version " + version + "; it is from a later release");
    }
    StateIo io = StateIo.reading(new DataInputStream(new ByteArrayInputStream(bytes)));
    return new LandmarkSplit(
        new TopicPartition(io.text(""), io.integer(0)),
        io.longInteger(0),
        io.optional(null, TopicIdentity.CODEC),
        io.optional(null, RecordMark.CODEC),
        io.flag(false));
  }
}
