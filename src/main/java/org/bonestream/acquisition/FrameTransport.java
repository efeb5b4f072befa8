package org.bonestream.acquisition;

import java.io.IOException;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;

/** The way to Kafka or to a gateway. One thread sends. */
public interface FrameTransport extends AutoCloseable {
  /** Such as {@code Kafka at 127.0.0.1:9092}. It holds no secret. */
  String destination();

  /**
   * Returns once the destination has the messages, with the cause for each one that it rejected.
   *
   * @throws IOException if sending them again later may work
   * @throws BadInputException if it will not
   */
  List<String> send(List<Frame> frames) throws IOException, InterruptedException;

  @Override
  void close();
}
