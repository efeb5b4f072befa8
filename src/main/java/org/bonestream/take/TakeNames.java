package org.bonestream.take;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.bonestream.capture.Frame;

/** Names a take whose messages do not. */
public final class TakeNames {
  /** A clock between the years 2001 and 2286 is taken for Unix time. */
  private static final long MIN_UNIX_TIME_S = 1_000_000_000L;

  private static final long MAX_UNIX_TIME_S = 10_000_000_000L;
  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("yyyyMMdd-HHmmss", Locale.ROOT).withZone(ZoneOffset.UTC);

  private TakeNames() {}

  /** From the first frame alone, so that live poses can carry the name that the files will have. */
  public static String of(String given, Frame first) {
    if (!given.isEmpty()) {
      return given;
    }
    long seconds = first.timestampUs() / 1_000_000;
    boolean dated = seconds >= MIN_UNIX_TIME_S && seconds < MAX_UNIX_TIME_S;
    String start = dated ? DATE.format(Instant.ofEpochSecond(seconds)) : seconds + "s";
    return "take-" + start + "-" + new Digest().add(first).hex(6);
  }
}
