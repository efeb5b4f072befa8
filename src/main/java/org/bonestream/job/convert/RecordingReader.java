package org.bonestream.job.convert;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Recording;
import org.bonestream.input.RecordingSink;
import org.bonestream.job.InputEvent;
import org.bonestream.message.Json;
import org.bonestream.message.Reject;
import org.bonestream.solve.SolveConfig;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads one recording into the job. Its keys start with its number, so recordings never mix. */
final class RecordingReader implements RecordingSink {
  private static final Logger LOG = LoggerFactory.getLogger(RecordingReader.class);
  private static final int PROGRESS_FRAMES = 5000;
  private static final int MAX_REMARKS = 100;

  private final String ownKey;
  private final Recording recording;
  private final SolveConfig solving;
  private final Consumer<InputEvent> out;
  private final Map<String, String> keys = new LinkedHashMap<>();
  private final Set<String> cameras = new TreeSet<>();
  private final List<String> notes = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private long frames;
  private boolean mismatched;

  /** Thrown by Flink through the reader, which must not take it for the file's fault. */
  private @Nullable RuntimeException downstream;

  RecordingReader(int number, Recording recording, SolveConfig solving, Consumer<InputEvent> out) {
    ownKey = number + ":";
    this.recording = recording;
    this.solving = solving;
    this.out = out;
  }

  static int number(String key) {
    return Integer.parseInt(key, 0, key.indexOf(':'), 10);
  }

  void read(InputSettings input, String fingerprint) {
    try {
      RecordingFrames.read(recording, input, solving, this);
      checkCameras();
    } catch (RuntimeException | StackOverflowError e) {
      if (downstream != null) {
        throw downstream;
      }
      fail(e);
    }
    InputEvent.InputKind last =
        mismatched ? InputEvent.InputKind.DISCARD : InputEvent.InputKind.FINISH;
    keys.values().forEach(key -> send(InputEvent.of(last, key, InputEvent.NOTHING)));
    report(new ReadReport(true, fingerprint, false, frames, keys.size(), notes, warnings));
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
            InputEvent.NOTHING));
  }

  @Override
  public void frame(Frame frame) {
    if (frame.isEnd()) {
      checkCameras();
    } else if (++frames % PROGRESS_FRAMES == 0) {
      report(new ReadReport(false, "", false, frames, 0, List.of(), List.of()));
    }
    if (frame.data() instanceof Frame.Landmarks && solving.calibration() != null) {
      cameras.add(frame.camera());
    }
    String key = keys.computeIfAbsent(frame.performer(), ownKey::concat);
    send(InputEvent.frame(key, recording.name(), frame, InputEvent.NOTHING));
  }

  /** Files can be converted again, so a wrong calibration is refused, where a live take goes on. */
  private void checkCameras() {
    Calibration calibration = solving.calibration();
    if (calibration != null && !cameras.isEmpty()) {
      mismatched = true;
      calibration.match(cameras);
      mismatched = false;
    }
  }

  @Override
  public void reject(Reject reject) {
    send(InputEvent.reject(ownKey, reject));
  }

  @Override
  public void note(String note) {
    remark(notes, note);
  }

  @Override
  public void warn(String warning) {
    remark(warnings, warning);
  }

  private static void remark(List<String> remarks, String remark) {
    if (remarks.size() < MAX_REMARKS && !remarks.contains(remark)) {
      remarks.add(remark);
    }
  }

  private void report(ReadReport report) {
    send(InputEvent.of(InputEvent.InputKind.REPORT, ownKey, Json.write(report)));
  }

  private void send(InputEvent incoming) {
    try {
      out.accept(incoming);
    } catch (RuntimeException e) {
      downstream = e;
      throw e;
    }
  }
}
