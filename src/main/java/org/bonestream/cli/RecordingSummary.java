package org.bonestream.cli;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.normalize.OfflineSurvey;
import org.bonestream.input.RecordingSink;
import org.bonestream.message.Reject;

/** What one recording holds, gathered as it is read. */
final class RecordingSummary implements RecordingSink {
  private static final int MAX_TAKES_SHOWN = 50;
  private static final int MAX_REJECTS_SHOWN = 10;

  /** One performer's frames of one take, from one camera. */
  private final class TakeSummary {
    final OfflineSurvey survey = new OfflineSurvey(capture);
    final Set<String> layouts = new TreeSet<>();
    long frames;
    long firstUs = Long.MAX_VALUE;
    long lastUs = Long.MIN_VALUE;

    void add(Frame frame) {
      frames++;
      firstUs = Math.min(firstUs, frame.timestampUs());
      lastUs = Math.max(lastUs, frame.timestampUs());
      layouts.add(frame.layout().label());
      if (frame.data() instanceof Frame.Landmarks) {
        survey.add(frame);
      }
    }

    String summary() {
      double seconds = (double) (lastUs - firstUs) / 1e6;
      String text =
          frames + (frames == 1 ? " frame of " : " frames of ") + String.join(" and ", layouts);
      return seconds == 0
          ? text
          : String.format(
              Locale.ROOT,
              "%s over %.2f s, %.2f a second",
              text,
              seconds,
              (double) (frames - 1) / seconds);
    }
  }

  private final CaptureSettings capture;
  private final Consumer<String> errors;
  private final Findings findings = new Findings();
  private final Map<String, TakeSummary> takes = new TreeMap<>();
  private final Set<String> shownRejects = new HashSet<>();
  private long otherFrames;
  private long rejects;

  RecordingSummary(CaptureSettings capture, Consumer<String> errors) {
    this.capture = capture;
    this.errors = errors;
  }

  @Override
  public void frame(Frame frame) {
    if (frame.isEnd()) {
      return;
    }
    String name =
        "performer "
            + frame.performer()
            + (frame.take().isEmpty() ? "" : ", take " + frame.take())
            + (frame.camera().isEmpty() ? "" : ", camera " + frame.camera());
    if (takes.size() < MAX_TAKES_SHOWN || takes.containsKey(name)) {
      takes.computeIfAbsent(name, unused -> new TakeSummary()).add(frame);
    } else {
      otherFrames++;
    }
  }

  @Override
  public void reject(Reject reject) {
    rejects++;
    String line = "rejected: " + reject.source() + ": " + reject.cause();
    if (shownRejects.size() < MAX_REJECTS_SHOWN && shownRejects.add(line)) {
      errors.accept(line);
    }
  }

  @Override
  public void note(String note) {
    findings.note(note);
  }

  @Override
  public void warn(String warning) {
    findings.warn(warning);
  }

  boolean hasFrames() {
    return !takes.isEmpty();
  }

  boolean hasRejects() {
    return rejects > 0;
  }

  List<String> lines() {
    takes.values().forEach(take -> take.survey.report(findings));
    List<String> lines = new ArrayList<>(findings.notes());
    takes.forEach((name, take) -> lines.add(name + ": " + take.summary()));
    if (otherFrames > 0) {
      lines.add("other performers and takes: " + otherFrames + " frames");
    }
    if (rejects > 0) {
      lines.add("rejected: " + rejects);
    }
    findings.warnings().forEach(warning -> lines.add("warning: " + warning));
    return lines;
  }
}
