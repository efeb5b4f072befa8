package org.bonestream.job.convert;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Recording;
import org.bonestream.input.RecordingSink;
import org.bonestream.job.event.InputEvent;
import org.bonestream.job.event.InputEvent.FrameRead;
import org.bonestream.job.event.InputEvent.RecordingEnded;
import org.bonestream.job.event.PassedOnEvent.ReadProgress;
import org.bonestream.job.event.PassedOnEvent.Rejected;
import org.bonestream.job.event.ReadReport;
import org.bonestream.message.Reject;
import org.bonestream.solve.SolveConfig;
import org.bonestream.take.LogPosition;
import org.bonestream.take.ReceivedFrame;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads one recording into the job. Its keys start with its number, so recordings never mix. */
final class RecordingReader implements RecordingSink {
  private static final Logger LOG = LoggerFactory.getLogger(RecordingReader.class);
  private static final int PROGRESS_FRAMES = 5000;

  private final String ownKey;
  private final Recording recording;
  private final SolveConfig solveConfig;
  private final Consumer<InputEvent> out;
  private final Map<String, String> keys = new LinkedHashMap<>();
  private final Set<String> cameras = new TreeSet<>();
  private final Findings findings = new Findings();
  private long frames;
  private boolean mismatched;

  /** Thrown by Flink through the reader, which must not take it for the file's fault. */
  private @Nullable RuntimeException downstream;

  RecordingReader(
      int number, Recording recording, SolveConfig solveConfig, Consumer<InputEvent> out) {
    ownKey = number + ":";
    this.recording = recording;
    this.solveConfig = solveConfig;
    this.out = out;
  }

  static int number(String key) {
    return Integer.parseInt(key, 0, key.indexOf(':'), 10);
  }

  void read(InputSettings input, String fingerprint) {
    try {
      RecordingFrames.read(recording, input, solveConfig, this);
      checkCameras();
    } catch (RuntimeException | StackOverflowError e) {
      if (downstream != null) {
        throw downstream;
      }
      fail(e);
    }

    keys.values().forEach(key -> send(new RecordingEnded(key, mismatched)));
    report(
        new ReadReport(
            true, fingerprint, false, frames, keys.size(), findings.notes(), findings.warnings()));
  }

  void skip(String fingerprint) {
    report(new ReadReport(true, fingerprint, true, 0, 0, List.of(), List.of()));
  }

  private void fail(Throwable failure) {
    if (!(failure instanceof BadInputException)) {
      LOG.error("Cannot read {}", recording.name(), failure);
    }
    String cause =
        failure instanceof BadInputException
            ? String.valueOf(failure.getMessage())
            : "cannot be read: " + failure;
    String place = recording.name() + ": ";
    reject(
        Reject.of(
            recording.name(),
            cause.startsWith(place) ? cause.substring(place.length()) : cause,
            new byte[0]));
  }

  @Override
  public void frame(Frame frame) {
    if (frame.isEnd()) {
      checkCameras();
    } else if (++frames % PROGRESS_FRAMES == 0) {
      report(new ReadReport(false, "", false, frames, 0, List.of(), List.of()));
    }
    if (frame.data() instanceof Frame.Landmarks && solveConfig.calibration() != null) {
      cameras.add(frame.camera());
    }
    String key = keys.computeIfAbsent(frame.performer(), ownKey::concat);
    send(new FrameRead(key, ReceivedFrame.of(frame, recording.name()), LogPosition.NONE));
  }

  /**
   * A calibration for other cameras is refused, since files can be converted again. A live take
   * goes on without it.
   */
  private void checkCameras() {
    Calibration calibration = solveConfig.calibration();
    if (calibration != null && !cameras.isEmpty()) {
      mismatched = true;
      calibration.requireCameras(cameras);
      mismatched = false;
    }
  }

  @Override
  public void reject(Reject reject) {
    send(new Rejected(ownKey, reject));
  }

  @Override
  public void note(String note) {
    findings.note(note);
  }

  @Override
  public void warn(String warning) {
    findings.warn(warning);
  }

  private void report(ReadReport report) {
    send(new ReadProgress(ownKey, report));
  }

  private void send(InputEvent event) {
    try {
      out.accept(event);
    } catch (RuntimeException e) {
      downstream = e;
      throw e;
    }
  }
}
