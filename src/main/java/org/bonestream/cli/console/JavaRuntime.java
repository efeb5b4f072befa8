package org.bonestream.cli.console;

import java.lang.reflect.Field;
import java.util.Optional;
import java.util.stream.Stream;

/** What a bare {@code java -jar} lacks, since a manifest can set neither the locale nor flags. */
public final class JavaRuntime {
  /** Java puts this in place of bytes that the locale's encoding does not have. */
  private static final char UNDECODED = '\uFFFD';

  private JavaRuntime() {}

  /**
   * Says why the command cannot run, if the locale has garbled an argument or the working folder's
   * name. Java would otherwise go on, with a question mark for each such byte.
   */
  public static Optional<String> localeProblem(String... args) {
    return Stream.concat(Stream.of(System.getProperty("user.dir")), Stream.of(args))
        .filter(text -> text.indexOf(UNDECODED) >= 0)
        .findFirst()
        // What follows an equals sign may be a password.
        .flatMap(text -> localeAdvice(text.replaceFirst("(?s)=.*", "")));
  }

  /** Empty if the locale is not what keeps Java from using this name. */
  static Optional<String> localeAdvice(String name) {
    String encoding = System.getProperty("sun.jnu.encoding", "UTF-8");
    return encoding.equals("UTF-8")
        ? Optional.empty()
        : Optional.of(
            name
                + ": Java cannot read characters outside this locale's encoding, "
                + encoding
                + "; set LC_ALL=C.UTF-8");
  }

  /**
   * From JDK 24 on, the first use of {@code sun.misc.Unsafe} by Flink prints four lines that no
   * user can act on (JEP 498). This marks them as printed, unless a flag has chosen what should
   * happen.
   */
  public static void skipUnsafeWarning() {
    try {
      Field printed = Class.forName("sun.misc.Unsafe").getDeclaredField("memoryAccessWarned");
      printed.setAccessible(true);
      printed.setBoolean(null, System.getProperty("sun.misc.unsafe.memory.access") == null);
    } catch (ReflectiveOperationException | RuntimeException ignored) {
      // This JDK has no such warning, or keeps it elsewhere.
    }
  }
}
