package org.bonestream.cli.console;

/** The statuses with which commands end. */
public final class ExitStatus {
  public static final int ALL_DONE = 0;
  public static final int SOME_REJECTED = 1;
  public static final int NOTHING_DONE = 2;

  private ExitStatus() {}

  public static int of(boolean anyDone, boolean anyRejected) {
    if (!anyDone) {
      return NOTHING_DONE;
    }
    return anyRejected ? SOME_REJECTED : ALL_DONE;
  }
}
