package org.bonestream.cli.report;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.bonestream.capture.Findings;
import org.bonestream.cli.console.ExitStatus;
import org.bonestream.cli.console.Terminal;
import org.bonestream.input.Recording;
import org.bonestream.job.archive.Archive;
import org.bonestream.job.convert.ConvertJob;
import org.bonestream.job.event.ReadReport;
import org.bonestream.message.Reject;
import org.jspecify.annotations.Nullable;

/** Follows a conversion: tells the user, and keeps the report and the rejects file. */
public final class ConversionMonitor implements ConvertJob.Listener, AutoCloseable {
  private static final String REJECTS = "rejects.jsonl";
  private static final int SHOWN_REJECTS = 20;

  /** In a dataset every file has the same notes, and the report keeps them all. */
  private static final int SHOWN_REPEATS = 20;

  private static final long SAVE_NANOS = 5_000_000_000L;

  private static final class RecordingProgress {
    final List<Archive.Published> takes = new ArrayList<>();
    final List<String> errors = new ArrayList<>();
    final Findings shown = new Findings();
    @Nullable ReadReport read;
    long frames;
    long rejects;
    int finishedPerformers;
  }

  private final List<Recording> recordings;
  private final ConversionReport report;
  private final String archive;
  private final PrintWriter out;
  private final PrintWriter err;
  private Progress progress;
  private final Map<Integer, RecordingProgress> inProgress = new HashMap<>();
  private final Map<String, Integer> outcomes = new LinkedHashMap<>();
  private final Map<String, Integer> repeats = new HashMap<>();
  private final long startNanos = System.nanoTime();
  private long nextSaveNanos = startNanos + SAVE_NANOS;
  private @Nullable OutputStream rejectsFile;
  private int done;
  private long frames;
  private long takes;
  private long rejects;
  private boolean closed;

  public ConversionMonitor(
      List<Recording> recordings,
      ConversionReport report,
      String archive,
      PrintWriter out,
      PrintWriter err)
      throws IOException {
    this.recordings = recordings;
    this.report = report;
    this.archive = archive;
    this.out = out;
    this.err = err;
    report.folder().delete(REJECTS);
    progress = new Progress("convert", recordings.size(), err);
  }

  @Override
  public synchronized void note(String note) {
    progress.line(err, note);
  }

  @Override
  public synchronized void detected(long frames, long total) {
    if (frames == 0) {
      progress.close();
      progress = new Progress("detect", total, err);
      progress.line(err, "detecting people in " + Terminal.count(total, "image"));
    } else if (frames == total) {
      progress.close();
      progress = new Progress("convert", recordings.size(), err);
    } else {
      progress.show(frames);
    }
  }

  @Override
  public synchronized void read(int task, ReadReport read) throws IOException {
    RecordingProgress state = state(task);
    frames += read.frames() - state.frames;
    state.frames = read.frames();
    progress.show(done, frames);
    if (read.done()) {
      state.read = read;
      read.notes().forEach(note -> remark("", task, note));
      read.warnings().forEach(warning -> remark("warning: ", task, warning));
      finishIfDone(task, state);
    }
  }

  @Override
  public synchronized void rejected(int task, Reject given) throws IOException {
    String name = recordings.get(task).name();
    Reject reject =
        given.source().isEmpty() ? Reject.of(name, given.cause(), given.originalBytes()) : given;
    RecordingProgress state = state(task);
    rejects++;
    if (++state.rejects <= SHOWN_REJECTS) {
      String error = reject.source() + ": " + reject.cause();
      state.errors.add(error);
      progress.line(err, "rejected: " + error);
    }
    if (rejectsFile == null) {
      rejectsFile = report.folder().create(REJECTS);
    }
    rejectsFile.write(reject.toJson());
    rejectsFile.write('\n');
  }

  @Override
  public synchronized void published(int task, Archive.Published published) {
    state(task).takes.add(published);
    takes++;
    progress.line(out, Terminal.describe(published.take(), archive));
    published.take().notes().forEach(note -> remark("", task, note));
    published.take().warnings().forEach(warning -> remark("warning: ", task, warning));
  }

  @Override
  public synchronized void performerFinished(int task) throws IOException {
    RecordingProgress state = state(task);
    state.finishedPerformers++;
    finishIfDone(task, state);
  }

  private RecordingProgress state(int task) {
    return inProgress.computeIfAbsent(task, unused -> new RecordingProgress());
  }

  private void remark(String prefix, int task, String text) {
    if (state(task).shown.note(text) && repeats.merge(text, 1, Integer::sum) <= SHOWN_REPEATS) {
      progress.line(err, prefix + recordings.get(task).name() + ": " + text);
    }
  }

  private void finishIfDone(int task, RecordingProgress state) throws IOException {
    ReadReport read = state.read;
    if (read == null || state.finishedPerformers < read.performers()) {
      return;
    }
    Recording recording = recordings.get(task);
    if (read.skipped()) {
      report.skipped(recording);
      outcomes.merge(RecordingOutcome.SKIPPED, 1, Integer::sum);
    } else {
      if (state.takes.isEmpty() && state.rejects == 0) {
        rejected(task, Reject.of(recording.name(), "it holds no frame to solve", new byte[0]));
      }
      if (state.rejects > SHOWN_REJECTS) {
        progress.line(
            err,
            "rejected: " + recording.name() + ": " + (state.rejects - SHOWN_REJECTS) + " more");
      }
      RecordingOutcome outcome = outcome(recording, read, state);
      report.put(outcome);
      outcomes.merge(outcome.outcome(), 1, Integer::sum);
    }
    inProgress.remove(task);
    progress.show(++done, frames);
    savePeriodically();
  }

  private static RecordingOutcome outcome(
      Recording recording, ReadReport read, RecordingProgress state) {
    String withTakes = state.rejects == 0 ? RecordingOutcome.CONVERTED : RecordingOutcome.PARTIAL;
    state.takes.sort(Comparator.comparing(each -> each.take().files().get(0)));
    return new RecordingOutcome(
        recording.name(),
        ConversionReport.path(recording),
        recording.performer(),
        state.takes.isEmpty() ? RecordingOutcome.FAILED : withTakes,
        read.fingerprint(),
        read.frames(),
        state.rejects,
        state.errors,
        read.notes(),
        read.warnings(),
        state.takes);
  }

  /**
   * Saves the report, so that a run that is killed loses little. Saving takes at most a twentieth
   * of the time.
   */
  private void savePeriodically() throws IOException {
    long start = System.nanoTime();
    if (start - nextSaveNanos > 0 && !closed) {
      report.save();
      long end = System.nanoTime();
      nextSaveNanos = end + Math.max(SAVE_NANOS, 20 * (end - start));
    }
  }

  /** Prints the summary, and returns the exit status. */
  public synchronized int summarize() throws IOException {
    close();
    String tally =
        outcomes.entrySet().stream()
            .map(each -> each.getValue() + " " + each.getKey())
            .collect(Collectors.joining(", "));
    out.println(
        String.format(
            Locale.ROOT,
            "%s: %s. %s from %s in %.1f s%s. Report: %s/%s",
            Terminal.count(recordings.size(), "recording"),
            tally,
            Terminal.count(takes, "take"),
            Terminal.count(frames, "frame"),
            (double) (System.nanoTime() - startNanos) / 1e9,
            rejects == 0
                ? ""
                : "; " + Terminal.count(rejects, "reject") + " in " + archive + "/" + REJECTS,
            archive,
            ConversionReport.FILE));
    return ExitStatus.of(takes > 0 || outcomes.containsKey(RecordingOutcome.SKIPPED), rejects > 0);
  }

  @Override
  public synchronized void close() throws IOException {
    if (closed) {
      return;
    }
    closed = true;
    progress.close();
    if (rejectsFile != null) {
      rejectsFile.close();
    }
    report.save();
  }
}
