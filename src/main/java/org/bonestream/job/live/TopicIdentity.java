package org.bonestream.job.live;

import java.io.IOException;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;

/** The ids that Kafka gave a cluster and a topic. Offsets mean nothing under other ids. */
record TopicIdentity(String clusterId, String topicId) {
  static final Codec<TopicIdentity> CODEC =
      new Codec<>() {
        @Override
        public void write(TopicIdentity identity, StateIo io) throws IOException {
          io.text(identity.clusterId);
          io.text(identity.topicId);
        }

        @Override
        public TopicIdentity read(StateIo io) throws IOException {
          return new TopicIdentity(io.text(""), io.text(""));
        }
      };
}
