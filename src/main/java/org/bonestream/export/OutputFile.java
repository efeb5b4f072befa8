package org.bonestream.export;

import java.io.IOException;
import java.io.OutputStream;
import org.bonestream.common.BadInputException;
import org.bonestream.skeleton.Motion;

/** One file of a take, ready to be written. */
public final class OutputFile {
  private final OutputFormat format;
  private final Exporter exporter;
  private final Motion motion;
  private final TakeSource source;

  public OutputFile(OutputFormat format, Exporter exporter, Motion motion, TakeSource source) {
    this.format = format;
    this.exporter = exporter;
    this.motion = motion;
    this.source = source;
  }

  /** The format's name, as in the settings. */
  public String format() {
    return format.name();
  }

  /** How the file's name ends, with its dot. */
  public String suffix() {
    return format.suffix();
  }

  /**
   * Writes the same bytes each time, in large blocks, and leaves the stream open.
   *
   * @throws BadInputException if the format cannot hold the take, as when a value is not finite
   */
  public void write(OutputStream out) throws IOException {
    try {
      format.writer().write(exporter, motion, source, out);
    } catch (BadInputException e) {
      throw new BadInputException(
          "its " + format.name() + " file cannot be written: " + e.getMessage(), e);
    }
  }
}
