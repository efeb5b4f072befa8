package org.bonestream.cli.report;

import java.io.PrintWriter;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.bonestream.cli.console.Terminal;
import org.jspecify.annotations.Nullable;

/** A progress bar on standard error if that is a terminal, and lines that keep clear of it. */
final class Progress implements AutoCloseable {
  private static final int WIDTH = 79;
  private static final String CLEAR = "\r" + " ".repeat(WIDTH) + "\r";

  private final PrintWriter err;
  private final @Nullable ProgressBar bar;
  private boolean closed;

  @SuppressWarnings("SystemConsoleNull") // Only a guess, for the jar run without its launcher.
  Progress(String name, long total, PrintWriter err) {
    this.err = err;
    // Java cannot ask about standard error alone, so the launcher tells.
    String told = System.getProperty("bonestream.terminal");
    boolean terminal = told == null ? System.console() != null : Boolean.parseBoolean(told);
    bar =
        terminal
            ? new ProgressBarBuilder()
                .setTaskName(name)
                .setInitialMax(total)
                .setStyle(ProgressBarStyle.ASCII)
                .setUpdateIntervalMillis(200)
                .continuousUpdate()
                .setConsumer(new DelegatingProgressBarConsumer(this::draw, WIDTH))
                .build()
            : null;
  }

  void show(long done) {
    if (bar != null) {
      bar.stepTo(done);
    }
  }

  void show(int recordings, long frames) {
    if (bar != null) {
      bar.stepTo(recordings).setExtraMessage(Terminal.count(frames, "frame"));
    }
  }

  private synchronized void draw(String text) {
    if (!closed) {
      err.print("\r" + text);
      err.flush();
    }
  }

  synchronized void line(PrintWriter to, String text) {
    clear();
    to.println(Terminal.printable(text));
  }

  private void clear() {
    if (bar != null && !closed) {
      err.print(CLEAR);
      err.flush();
    }
  }

  @Override
  public void close() {
    synchronized (this) {
      clear();
      closed = true;
    }
    if (bar != null) {
      bar.close();
    }
  }
}
