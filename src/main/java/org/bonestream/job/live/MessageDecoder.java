package org.bonestream.job.live;

import java.util.BitSet;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.metrics.Counter;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.job.event.InputEvent;
import org.bonestream.job.event.InputEvent.FrameRead;
import org.bonestream.job.event.InputEvent.GapNotice;
import org.bonestream.job.event.PassedOnEvent.Rejected;
import org.bonestream.job.event.SourceEvent;
import org.bonestream.job.event.SourceEvent.CaughtUp;
import org.bonestream.job.event.SourceEvent.GapFound;
import org.bonestream.job.event.SourceEvent.KafkaMessage;
import org.bonestream.message.FrameParser;
import org.bonestream.message.Reject;
import org.bonestream.take.ReceivedFrame;

/**
 * Turns Kafka messages into frames or rejects, and the reader's {@link CaughtUp} marks into
 * watermarks.
 */
final class MessageDecoder extends AbstractStreamOperator<InputEvent>
    implements OneInputStreamOperator<SourceEvent, InputEvent> {
  private static final long serialVersionUID = 1;

  /** Keeps a reject's key short whatever the message's was. */
  private static final int MAX_KEY_LENGTH = FrameParser.MAX_NAME_LENGTH;

  private long watermark;
  private transient Counter gaps;

  @Override
  public void open() throws Exception {
    super.open();
    gaps = getMetricGroup().addGroup("bonestream").counter("gaps");
  }

  @Override
  public void processElement(StreamRecord<SourceEvent> record) {
    if (record.getValue() instanceof KafkaMessage message) {
      output.collect(new StreamRecord<>(decode(message)));
    } else if (record.getValue() instanceof GapFound gap) {
      announce(gap);
    } else if (record.getValue() instanceof CaughtUp mark) {
      // It must rise even when the wall clock is set back.
      watermark = Math.max(watermark + 1, mark.timeMs());
      output.emitWatermark(new Watermark(watermark));
    }
  }

  /**
   * Any task may hold takes of the partition. A broadcast would not keep its order among the
   * frames, so each task gets the notice under a key of its own.
   */
  private void announce(GapFound gap) {
    gaps.inc();
    output.collect(
        new StreamRecord<>(new Rejected("", Reject.of(gap.source(), gap.cause(), new byte[0]))));
    TaskInfo task = getRuntimeContext().getTaskInfo();
    BitSet told = new BitSet();
    for (int number = 0; told.cardinality() < task.getNumberOfParallelSubtasks(); number++) {
      String key = "gap-" + number;
      int subtask =
          KeyGroupRangeAssignment.assignKeyToParallelOperator(
              key, task.getMaxNumberOfParallelSubtasks(), task.getNumberOfParallelSubtasks());
      if (!told.get(subtask)) {
        told.set(subtask);
        output.collect(new StreamRecord<>(new GapNotice(key, gap)));
      }
    }
  }

  private static InputEvent decode(KafkaMessage message) {
    byte[] value = message.value();
    if (value == null) {
      return rejected(message, "the message is a tombstone, with no value", new byte[0]);
    }
    try {
      Frame frame = FrameParser.parse(value);
      return new FrameRead(
          frame.performer(), ReceivedFrame.of(frame, message.source(), value), message.position());
    } catch (BadInputException e) {
      return rejected(message, String.valueOf(e.getMessage()), value);
    } catch (RuntimeException e) {
      LOG.error("Cannot parse {}", message.source(), e);
      return rejected(message, "the message cannot be read: " + e, value);
    }
  }

  private static InputEvent rejected(KafkaMessage message, String cause, byte[] value) {
    String key = message.key().length() > MAX_KEY_LENGTH ? "" : message.key();
    return new Rejected(key, Reject.of(message.source(), cause, value));
  }
}
