package org.bonestream.job.live;

import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.OutputEvent.TaskProblem;
import org.bonestream.message.StatusMessage;
import org.bonestream.settings.KafkaSettings;
import org.jspecify.annotations.Nullable;

/**
 * Takes each {@link TaskProblem} out of the stream, and repeats it on the {@code status} topic for
 * as long as it holds, however far apart the checkpoints are.
 */
final class ProblemReporter extends AbstractStreamOperator<OutputEvent>
    implements OneInputStreamOperator<OutputEvent, OutputEvent> {
  private static final long serialVersionUID = 1;

  private final KafkaSettings kafka;
  private final String jobName;
  private transient StatusSender sender;
  private transient volatile @Nullable String problem;
  private transient boolean repeatedSinceCheckpoint;

  ProblemReporter(KafkaSettings kafka, String jobName) {
    this.kafka = kafka;
    this.jobName = jobName;
  }

  @Override
  public void open() throws Exception {
    super.open();
    sender = new StatusSender(kafka, this::status);
    sender.start();
  }

  @Override
  public void processElement(StreamRecord<OutputEvent> record) {
    if (!(record.getValue() instanceof TaskProblem reported)) {
      output.collect(record);
      return;
    }
    boolean isNew = problem == null;
    problem = reported.problem();
    repeatedSinceCheckpoint = true;
    if (isNew) {
      sender.sendNow();
    }
  }

  /** Operators repeat a problem once for each checkpoint, so one that was not repeated is over. */
  @Override
  public void prepareSnapshotPreBarrier(long checkpointId) {
    if (!repeatedSinceCheckpoint) {
      problem = null;
    }
    repeatedSinceCheckpoint = false;
  }

  @Nullable StatusMessage status() {
    String now = problem;
    return now == null ? null : new StatusMessage(jobName, System.currentTimeMillis(), null, now);
  }

  @Override
  public void close() throws Exception {
    if (sender != null) {
      sender.close();
    }
    super.close();
  }
}
