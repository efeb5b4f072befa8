package org.bonestream.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.jspecify.annotations.Nullable;

/** Reads files of messages: one as it is, or one from each camera, merged by time. */
final class Messages {
  private Messages() {}

  /** One file and the frame at its head. */
  private static final class Stream {
    final MessageFile file;
    @Nullable Frame head;
    String camera = "";
    long timeUs = Long.MIN_VALUE;

    Stream(MessageFile file) {
      this.file = file;
    }

    /** An end message keeps the time of the frame before it, so it goes on at once. */
    void advance() {
      head = file.next();
      if (head != null && !head.isEnd()) {
        timeUs = head.timestampUs();
        camera = head.camera();
      }
    }
  }

  /**
   * @param take tells these files' takes from other files' of the same performer; else empty
   */
  static void read(List<Path> files, String take, RecordingSink sink) {
    List<Stream> streams = new ArrayList<>();
    try {
      for (Path file : files) {
        streams.add(new Stream(new MessageFile(file, sink::reject)));
      }
      streams.forEach(Stream::advance);
      if (streams.stream().allMatch(stream -> stream.head == null)) {
        throw new BadInputException(files.get(0) + ": no line is a usable message");
      }
      merge(streams, take, sink);
    } finally {
      streams.forEach(stream -> stream.file.close());
    }
  }

  private static void merge(List<Stream> streams, String take, RecordingSink sink) {
    while (true) {
      Stream first = null;
      for (Stream stream : streams) {
        if (stream.head != null && (first == null || stream.timeUs < first.timeUs)) {
          first = stream;
        }
      }
      if (first == null || first.head == null) {
        return;
      }
      Frame frame = first.head;
      if (frame.isEnd()) {
        // The end of one camera's file must not cut the other cameras off.
        boolean narrow = streams.size() > 1 && frame.camera().isEmpty();
        sink.frame(narrow ? Frame.end(frame.performer(), first.camera) : frame);
      } else {
        sink.frame(take.isEmpty() ? frame : inTake(frame, take));
      }
      first.advance();
    }
  }

  private static Frame inTake(Frame frame, String take) {
    String name = frame.take().isEmpty() ? take : frame.take() + "-" + take;
    return new Frame(frame.performer(), frame.camera(), name, frame.timestampUs(), frame.data());
  }
}
