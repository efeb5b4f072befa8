package org.bonestream.detect;

import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** The landmark network with nothing around it, which bounds the rate of any detection. */
public final class BareModel {
  private static final int WARM_UP_RUNS = 5;

  private BareModel() {}

  /** Runs it on each of so many threads at once, and returns their runs a second together. */
  public static double rate(PoseModels models, int threads, Duration duration)
      throws InterruptedException, ExecutionException {
    CyclicBarrier start = new CyclicBarrier(threads);
    Callable<Double> one =
        () -> {
          float[] image = new float[3 * 256 * 256];
          Arrays.fill(image, 0.5f);
          try (TfLiteModel model = new TfLiteModel(models.landmarks())) {
            for (int run = 0; run < WARM_UP_RUNS; run++) {
              model.run(image);
            }
            start.await();
            long startNanos = System.nanoTime();
            int runs = 0;
            for (; System.nanoTime() - startNanos < duration.toNanos(); runs++) {
              model.run(image);
            }
            return 1e9 * runs / (double) (System.nanoTime() - startNanos);
          }
        };
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      double rate = 0;
      for (Future<Double> each : pool.invokeAll(Collections.nCopies(threads, one))) {
        rate += each.get();
      }
      return rate;
    } finally {
      pool.shutdownNow();
    }
  }
}
