package org.bonestream.job.live;

import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.common.errors.TransactionalIdNotFoundException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Checks each transaction that comes out of a checkpoint against the broker, before the connector
 * commits it. The connector (5.0) mishandles two cases:
 *
 * <ul>
 *   <li>The id was reused after the checkpoint, and that later transaction is still open. After
 *       scaling down nobody aborts it, and it blocks readers until it times out (FLINK-40626).
 *   <li>The broker does not know the producer: it is another broker, the id has expired, or its
 *       epoch has rolled over (FLINK-40689). The commit would fail at every restart.
 * </ul>
 */
final class RestoreCommitter implements Committer<KafkaCommittable> {
  private static final Logger LOG = LoggerFactory.getLogger(RestoreCommitter.class);

  private final Committer<KafkaCommittable> kafka;
  private final Properties properties;
  private @Nullable Admin admin;

  RestoreCommitter(Committer<KafkaCommittable> kafka, Properties properties) {
    this.kafka = kafka;
    this.properties = properties;
  }

  @Override
  public void commit(Collection<CommitRequest<KafkaCommittable>> requests)
      throws IOException, InterruptedException {
    for (CommitRequest<KafkaCommittable> request : requests) {
      KafkaCommittable transaction = request.getCommittable();
      // One that the writer handed over directly still has its producer.
      if (transaction.getProducer().isPresent() || prepare(transaction)) {
        kafka.commit(List.of(request));
      } else {
        String cause =
            "Kafka no longer knows the transaction %s; unless it was committed before, its messages are lost"
                .formatted(transaction.getTransactionalId());
        LOG.warn(cause);
        request.signalFailedWithKnownReason(new IOException(cause));
      }
    }
  }

  /**
   * Aborts a later transaction under the same id, and returns whether the broker knows the
   * producer. No running writer can hold that id, since it is freed only after this commit.
   */
  private boolean prepare(KafkaCommittable saved) throws IOException, InterruptedException {
    if (admin == null) {
      admin = Admin.create(properties);
    }
    String id = saved.getTransactionalId();
    try {
      TransactionDescription now = admin.describeTransactions(List.of(id)).description(id).get();
      boolean sameProducer = now.producerId() == saved.getProducerId();
      if (now.state() == TransactionState.ONGOING
          && (!sameProducer || now.producerEpoch() > saved.getEpoch())) {
        admin.fenceProducers(List.of(id)).all().get();
      }
      return sameProducer;
    } catch (ExecutionException e) {
      if (e.getCause() instanceof TransactionalIdNotFoundException) {
        return false;
      }
      throw new IOException("cannot check the transaction " + id, e);
    }
  }

  @Override
  public void close() throws Exception {
    if (admin != null) {
      admin.close(Duration.ZERO);
    }
    kafka.close();
  }
}
