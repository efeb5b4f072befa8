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
}
