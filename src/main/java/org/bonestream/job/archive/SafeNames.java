package org.bonestream.job.archive;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.bonestream.take.Digest;

/** Turns users' names into file names that are harmless on Linux, macOS and Windows. */
final class SafeNames {
  /** Leaves room for a hash and a suffix within the usual limit of 255. */
  private static final int MAX_BYTES = 200;

  private static final int KEPT_CHARACTERS = 45;
  private static final int MAX_DEPTH = 32;
  private static final Pattern FORBIDDEN =
      Pattern.compile("[\\p{C}\\p{Zl}\\p{Zp}<>:\"/\\\\|?*]|^[. ]|[. ]$");
  private static final Pattern DEVICE =
      Pattern.compile("(?i)(con|prn|aux|nul|conin\\$|conout\\$|(com|lpt)[0-9¹²³]) *(\\..*)?");

  /** What {@code convert} keeps beside the performers' folders. */
  private static final Pattern RESERVED =
      Pattern.compile("(?i)(report\\.json|rejects\\.jsonl)(/.*)?");

  /** ASCII where the JVM was started with no locale. */
  private static final Charset FILE_NAMES =
      Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));

  private SafeNames() {}

  /** A performer's folder. Slashes make folders within folders, if every part is safe as it is. */
  static String folder(String performer) {
    String[] parts = performer.split("/", -1);
    boolean safe =
        parts.length <= MAX_DEPTH
            && Arrays.stream(parts).allMatch(SafeNames::isSafe)
            && !RESERVED.matcher(performer).matches();
    return safe ? performer : escaped(performer);
  }

  static String file(String take) {
    return isSafe(take) ? take : escaped(take);
  }

  private static boolean isSafe(String name) {
    return !name.isEmpty()
        && name.getBytes(StandardCharsets.UTF_8).length <= MAX_BYTES
        && !FORBIDDEN.matcher(name).find()
        && !DEVICE.matcher(name).matches()
        && FILE_NAMES.newEncoder().canEncode(name);
  }

  /** What can be kept, and a hash so that two names never become one. */
  static String escaped(String name) {
    StringBuilder kept = new StringBuilder();
    name.codePoints()
        .limit(KEPT_CHARACTERS)
        .mapToObj(Character::toString)
        .forEach(character -> kept.append(isSafe(character) ? character : "_"));
    return kept + "-" + new Digest().add(name).hex(8);
  }
}
