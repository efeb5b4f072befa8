package org.bonestream.job;

import java.util.concurrent.ThreadFactory;

/** Background threads of operators. */
final class Threads {
  private Threads() {}

  static ThreadFactory named(String name) {
    return work -> {
      Thread thread = new Thread(work, name);
      thread.setDaemon(true);
      return thread;
    };
  }

  /**
   * Threads that give way to live poses. Linux heeds this only with the flags that the launcher
   * passes to {@code run}.
   */
  @SuppressWarnings("ThreadPriorityCheck") // It changes only who waits, never a result.
  static ThreadFactory lowPriority(String name) {
    return work -> {
      Thread thread = named(name).newThread(work);
      thread.setPriority(Thread.MIN_PRIORITY);
      return thread;
    };
  }
}
