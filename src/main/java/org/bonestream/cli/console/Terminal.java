package org.bonestream.cli.console;

import java.io.PrintWriter;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Pattern;
import org.bonestream.message.TakeRecord;

/** Text for people to read. */
public final class Terminal {
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\u202a-\\u202e\\u2066-\\u2069]");

  private Terminal() {}

  /** Names come from users' data, and must not move the cursor or fake a line. */
  public static String printable(String text) {
    return CONTROL
        .matcher(text)
        .replaceAll(found -> "\\\\u%04x".formatted((int) found.group().charAt(0)));
  }

  public static void warn(PrintWriter err, String warning) {
    err.println(printable("warning: " + warning));
  }

  /** One line on a take and its files, such as {@code out/p1/a.bvh, .glb}. */
  public static String describe(TakeRecord take, String archive) {
    String first = take.files().get(0);
    StringBuilder files = new StringBuilder(archive + (archive.endsWith("/") ? "" : "/") + first);
    for (String file : take.files().subList(1, take.files().size())) {
      int differs = Arrays.mismatch(first.toCharArray(), file.toCharArray());
      files.append(", ").append(file.substring(Math.max(0, file.lastIndexOf('.', differs))));
    }
    return printable(
        String.format(
            Locale.ROOT,
            "%s: %s at %.4g fps: %s",
            take.performer(),
            count(take.frames().written(), "frame"),
            take.fps(),
            files));
  }

  public static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}
