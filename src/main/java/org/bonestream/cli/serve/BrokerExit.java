package org.bonestream.cli.serve;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Objects;
import org.apache.kafka.common.utils.Exit;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.Logger;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.config.Property;
import org.bonestream.cli.console.ExitStatus;
import org.bonestream.cli.console.Logs;
import org.bonestream.cli.console.Terminal;
import org.jspecify.annotations.Nullable;

/**
 * Says why the embedded broker ends the process. On a fault such as a full disk, Kafka logs the
 * cause and halts the JVM with no message. The log file may be on that same disk, so the cause is
 * taken from the logger.
 */
final class BrokerExit extends AbstractAppender {
  private final Path folder;
  private final PrintWriter err;
  private volatile String cause = "";
  private volatile boolean causeIsFromDisk;

  private BrokerExit(Path folder, PrintWriter err) {
    super("broker-exit", null, null, true, Property.EMPTY_ARRAY);
    this.folder = folder;
    this.err = err;
  }

  /** Holds for the whole JVM. */
  static void install(Path folder, PrintWriter err) {
    BrokerExit exit = new BrokerExit(folder, err);
    exit.start();
    if (LogManager.getRootLogger() instanceof Logger root) {
      root.addAppender(exit);
    }
    Exit.setHaltProcedure((status, message) -> exit.halt(message));
    Exit.setExitProcedure((status, message) -> exit.halt(message));
  }

  /** Keeps the latest error, except that a disk's error outranks those that follow from it. */
  @Override
  public void append(LogEvent event) {
    if (!event.getLevel().isMoreSpecificThan(Level.ERROR)
        || !event.getLoggerName().matches("(org\\.apache\\.)?kafka\\.(?!clients).*")) {
      return;
    }
    Throwable root = event.getThrown();
    while (root != null && root.getCause() != null) {
      root = root.getCause();
    }
    if (root instanceof IOException || !causeIsFromDisk) {
      causeIsFromDisk = root instanceof IOException;
      cause = event.getMessage().getFormattedMessage() + (root == null ? "" : ": " + root);
    }
  }

  /** Shutdown hooks are skipped, as by a kill, from which the next start recovers. */
  private synchronized void halt(@Nullable String message) {
    try {
      String why =
          cause.isEmpty() ? Objects.requireNonNullElse(message, "see " + Logs.file()) : cause;
      String advice =
          DiskSpace.shortage(folder)
              .map(
                  shortage ->
                      "; "
                          + shortage
                          + "; free some, and limit the topics with kafka.retention_mib")
              .orElse("");
      err.println(Terminal.printable("error: the embedded broker has stopped: " + why + advice));
      err.flush();
    } finally {
      Runtime.getRuntime().halt(ExitStatus.NOTHING_DONE);
    }
  }
}
