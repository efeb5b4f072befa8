package org.bonestream.gateway.http;

import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.input.RecordingSink;
import org.bonestream.message.FrameParser;
import org.bonestream.message.FrameWriter;
import org.bonestream.message.Reject;
import org.jspecify.annotations.Nullable;

/**
 * All that reading a recording gave. Slow reading is thus done before the upload takes its turn to
 * send. Every frame waits on disk, since an upload may hold thousands of recordings.
 */
final class SpooledRecording {
  private final String name;
  private final Path messages;
  private final List<Consumer<RecordingSink>> reports = new ArrayList<>();
  private @Nullable BadInputException failure;

  /** Runs the reader. The caller deletes the file {@code messages}. */
  SpooledRecording(String name, Path messages, Consumer<RecordingSink> reader) throws IOException {
    this.name = name;
    this.messages = messages;
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(messages))) {
      reader.accept(new SpoolingSink(out));
    } catch (BadInputException e) {
      failure = e;
    }
  }

  /** Gives the sink what the reader gave, and throws what it threw. */
  void replay(RecordingSink sink) {
    reports.forEach(report -> report.accept(sink));
    try (BufferedReader in = Files.newBufferedReader(messages)) {
      in.lines().forEach(line -> replay(line.getBytes(StandardCharsets.UTF_8), sink));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (failure != null) {
      throw failure;
    }
  }

  private void replay(byte[] message, RecordingSink sink) {
    Frame frame;
    try {
      frame = FrameParser.parse(message);
    } catch (BadInputException e) {
      sink.reject(Reject.of(name, String.valueOf(e.getMessage()), message));
      return;
    }
    sink.frame(frame);
  }

  private final class SpoolingSink implements RecordingSink {
    private final OutputStream out;

    /** A reader may repeat a warning for every image. */
    private final Set<String> warnings = new HashSet<>();

    SpoolingSink(OutputStream out) {
      this.out = out;
    }

    @Override
    public void frame(Frame frame) {
      try {
        out.write(FrameWriter.write(frame));
        out.write('\n');
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void reject(Reject reject) {
      reports.add(sink -> sink.reject(reject));
    }

    @Override
    public void note(String note) {
      reports.add(sink -> sink.note(note));
    }

    @Override
    public void warn(String warning) {
      if (warnings.add(warning)) {
        reports.add(sink -> sink.warn(warning));
      }
    }
  }
}
