package org.bonestream.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.message.FrameWriter;
import org.bonestream.message.Reject;

/** Everything that reading some inputs gave. */
final class ReadResult implements RecordingSink {
  final List<Recording> recordings;
  final List<Frame> frames = new ArrayList<>();
  final List<String> notes = new ArrayList<>();
  final List<String> warnings = new ArrayList<>();
  final List<String> rejects = new ArrayList<>();
  final List<String> failures = new ArrayList<>();

  ReadResult(InputSettings settings, Path... inputs) {
    recordings = Inputs.find(List.of(inputs), settings, notes::add);
    for (Recording recording : recordings) {
      try {
        recording.read(settings, this);
      } catch (BadInputException e) {
        failures.add(e.getMessage());
      }
    }
  }

  static ReadResult of(Path... inputs) {
    return new ReadResult(InputSettings.DEFAULTS, inputs);
  }

  /** The frames, which must have come without any complaint. */
  static List<Frame> cleanly(Path... inputs) {
    ReadResult read = of(inputs);
    assertThat(read.failures).isEmpty();
    assertThat(read.rejects).isEmpty();
    assertThat(read.warnings).isEmpty();
    return read.frames;
  }

  List<String> performers() {
    return frames.stream().map(Frame::performer).distinct().sorted().toList();
  }

  /** Frames as messages without their names, to be compared. */
  static List<String> contents(List<Frame> frames) {
    return frames.stream()
        .map(frame -> new Frame("p", "", "", frame.timestampUs(), frame.data()))
        .map(frame -> new String(FrameWriter.write(frame), StandardCharsets.UTF_8))
        .toList();
  }

  @Override
  public void frame(Frame frame) {
    frames.add(frame);
  }

  @Override
  public void reject(Reject reject) {
    rejects.add(reject.source() + ": " + reject.cause());
  }

  @Override
  public void note(String note) {
    notes.add(note);
  }

  @Override
  public void warn(String warning) {
    warnings.add(warning);
  }
}
