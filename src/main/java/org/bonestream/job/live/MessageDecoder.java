package org.bonestream.job.live;

import java.nio.ByteBuffer;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.job.InputEvent;
import org.bonestream.message.FrameParser;
import org.bonestream.message.Reject;

/** Turns Kafka messages into frames or rejects, and the reader's marks into watermarks. */
final class MessageDecoder extends AbstractStreamOperator<InputEvent>
    implements OneInputStreamOperator<InputEvent, InputEvent> {
  private static final long serialVersionUID = 1;

  /** Keeps a reject's key short whatever the message's was. */
  private static final int MAX_KEY_LENGTH = FrameParser.MAX_NAME_LENGTH;

  private long watermark;

  @Override
  public void processElement(StreamRecord<InputEvent> record) {
    InputEvent in = record.getValue();
    if (in.kind() == InputEvent.InputKind.CAUGHT_UP) {
      // It must rise even when the wall clock is set back.
      watermark = Math.max(watermark + 1, ByteBuffer.wrap(in.payload()).getLong());
      output.emitWatermark(new Watermark(watermark));
    } else {
      output.collect(new StreamRecord<>(decode(in)));
    }
  }

  private static InputEvent decode(InputEvent in) {
    if (in.kind() == InputEvent.InputKind.TOMBSTONE) {
      return rejected(in, "the message is a tombstone, with no value");
    }
    try {
      Frame frame = FrameParser.parse(in.original());
      return InputEvent.frame(frame.performer(), in.source(), frame, in.original());
    } catch (BadInputException e) {
      return rejected(in, String.valueOf(e.getMessage()));
    } catch (RuntimeException e) {
      LOG.error("Cannot parse {}", in.source(), e);
      return rejected(in, "the message cannot be read: " + e);
    }
  }

  private static InputEvent rejected(InputEvent in, String cause) {
    String key = in.key().length() > MAX_KEY_LENGTH ? "" : in.key();
    return InputEvent.reject(key, Reject.of(in.source(), cause, in.original()));
  }
}
