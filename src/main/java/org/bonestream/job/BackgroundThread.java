package org.bonestream.job;

import java.io.Serializable;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * A thread on which an operator does slow work, one piece after another. The simulation replaces
 * it, to choose the order of all steps.
 */
interface BackgroundThread {
  /** Starts an operator's thread once the operator runs. */
  interface Starter extends Serializable {
    /**
     * A thread of low priority gives way to live poses. Linux heeds that only with the flags that
     * the launcher passes to {@code run}.
     */
    BackgroundThread start(String name, boolean lowPriority);
  }

  /** Work that comes after {@link #close} is dropped. */
  void schedule(long delayMs, Runnable work);

  /** Waits this long for the work that is due, and then interrupts it. */
  void close(long timeoutMs) throws InterruptedException;

  @SuppressWarnings("ThreadPriorityCheck") // It changes only who waits, never a result.
  static BackgroundThread start(String name, boolean lowPriority) {
    ScheduledThreadPoolExecutor executor =
        new ScheduledThreadPoolExecutor(
            1,
            work -> {
              Thread thread = new Thread(work, name);
              thread.setDaemon(true);
              thread.setPriority(lowPriority ? Thread.MIN_PRIORITY : Thread.NORM_PRIORITY);
              return thread;
            },
            new ThreadPoolExecutor.DiscardPolicy());
    executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    return new BackgroundThread() {
      @Override
      public void schedule(long delayMs, Runnable work) {
        var unused = executor.schedule(work, delayMs, TimeUnit.MILLISECONDS);
      }

      @Override
      public void close(long timeoutMs) throws InterruptedException {
        executor.shutdown();
        try {
          executor.awaitTermination(timeoutMs, TimeUnit.MILLISECONDS);
        } finally {
          executor.shutdownNow();
        }
      }
    };
  }
}
