package org.bonestream.cli.console;

import java.nio.file.Path;

/** Where Flink's and Kafka's logs go. {@code log4j2.properties} reads the same property. */
public final class Logs {
  private static final String PROPERTY = "bonestream.log";

  private Logs() {}

  /** Takes effect only if nothing has logged yet, and the user has named no file. */
  public static void sendTo(Path file) {
    if (System.getProperty(PROPERTY) == null) {
      System.setProperty(PROPERTY, file.toAbsolutePath().toString());
    }
  }

  public static String file() {
    String name = "bonestream-" + System.getProperty("user.name") + ".log";
    return System.getProperty(
        PROPERTY, Path.of(System.getProperty("java.io.tmpdir"), name).toString());
  }
}
