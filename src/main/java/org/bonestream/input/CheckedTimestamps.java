package org.bonestream.input;

import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.capture.TimestampCheck;
import org.bonestream.common.BadInputException;
import org.bonestream.message.FrameWriter;
import org.bonestream.message.Reject;

/**
 * Passes a recording's frames through a {@link TimestampCheck}, for readers that are not the job.
 */
public final class CheckedTimestamps implements TimestampCheck.Receiver<Frame> {
  private final String source;
  private final RecordingSink sink;
  private final Consumer<Frame> rejected;

  private CheckedTimestamps(String source, RecordingSink sink, Consumer<Frame> rejected) {
    this.source = source;
    this.sink = sink;
    this.rejected = rejected;
  }

  /**
   * Reads a recording. The sink gets a reject in place of each frame whose unit is wrong.
   *
   * @param reader reads the recording into the sink that it is given
   * @param rejected also gets those frames
   */
  public static void read(
      String source,
      Consumer<RecordingSink> reader,
      long jumpUs,
      RecordingSink sink,
      Consumer<Frame> rejected) {
    CheckedTimestamps out = new CheckedTimestamps(source, sink, rejected);
    TimestampCheck<Frame> check = new TimestampCheck<>(jumpUs);
    try {
      reader.accept(sink.withFramesTo(frame -> check.add(frame, frame, out)));
    } catch (BadInputException e) {
      // The frames before the damage are still used.
      check.finish(out);
      throw e;
    }
    check.finish(out);
  }

  @Override
  public void pass(Frame frame) {
    sink.frame(frame);
  }

  @Override
  public void reject(Frame frame, String cause) {
    sink.reject(Reject.of(source, cause, FrameWriter.write(frame)));
    rejected.accept(frame);
  }

  @Override
  public void passForRejection(Frame frame, String cause) {
    sink.frame(frame);
    sink.warn(cause);
  }

  @Override
  public void warn(String warning) {
    sink.warn(warning);
  }
}
