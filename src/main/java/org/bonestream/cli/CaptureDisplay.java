package org.bonestream.cli;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.bonestream.acquisition.CameraProgress;
import org.bonestream.acquisition.CaptureListener;
import org.bonestream.cli.console.Terminal;

/**
 * Shows each camera's rate on standard error. On a terminal the lines are redrawn in place, and
 * messages keep clear of them. Elsewhere they are printed every few seconds.
 */
final class CaptureDisplay implements CaptureListener, AutoCloseable {
  private static final long REDRAW_NANOS = 1_000_000_000L;
  private static final long LOG_NANOS = 5_000_000_000L;

  /** A longer line might wrap, and could then not be erased. */
  private static final int WIDTH = 79;

  private final PrintWriter err;
  private final boolean terminal;
  private List<CameraProgress> previous = List.of();
  private long previousNanos;
  private List<String> drawn = List.of();

  CaptureDisplay(PrintWriter err, boolean terminal) {
    this.err = err;
    this.terminal = terminal;
  }

  /** The rates cover the time since the last lines. {@code backlog} counts the unsent frames. */
  synchronized void update(List<CameraProgress> cameras, int backlog, long nowNanos) {
    if (!previous.isEmpty()) {
      if (nowNanos - previousNanos < (terminal ? REDRAW_NANOS : LOG_NANOS)) {
        return;
      }
      List<String> lines = new ArrayList<>();
      for (int i = 0; i < cameras.size(); i++) {
        CameraProgress camera = cameras.get(i);
        double fps =
            1e9
                * (double) (camera.frames() - previous.get(i).frames())
                / (double) (nowNanos - previousNanos);
        lines.add(
            Terminal.printable(
                String.format(
                    Locale.ROOT,
                    "%s: %.1f fps, %d skipped, %s",
                    camera.camera(),
                    fps,
                    camera.skipped(),
                    camera.state())));
      }
      if (backlog > 0) {
        lines.add(Terminal.count(backlog, "frame") + " not yet sent");
      }
      erase();
      draw(lines);
    }
    previous = cameras;
    previousNanos = nowNanos;
  }

  @Override
  public synchronized void note(String note) {
    List<String> lines = drawn;
    erase();
    err.println(Terminal.printable(note));
    draw(lines);
  }

  @Override
  public void warn(String warning) {
    note("warning: " + warning);
  }

  private void draw(List<String> lines) {
    for (String line : lines) {
      err.println(terminal && line.length() > WIDTH ? line.substring(0, WIDTH) : line);
    }
    err.flush();
    drawn = terminal ? lines : List.of();
  }

  /** ECMA-48's "cursor preceding line" and "erase in page". */
  private void erase() {
    if (!drawn.isEmpty()) {
      err.print("\033[" + drawn.size() + "F\033[J");
      err.flush();
      drawn = List.of();
    }
  }

  @Override
  public synchronized void close() {
    erase();
  }
}
