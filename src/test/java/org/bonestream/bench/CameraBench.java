package org.bonestream.bench;

import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.function.Supplier;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.FusionRuns;
import org.bonestream.fusion.SimulatedStudio;
import org.bonestream.fusion.camera.Calibration;

/**
 * Prints how the cost of fusion grows with the number of cameras, in CPU time of one thread. The
 * argument is the take's length in seconds.
 */
public final class CameraBench {
  private static final int RUNS = 4;

  private CameraBench() {}

  public static void main(String[] args) {
    double seconds = args.length > 0 ? Double.parseDouble(args[0]) : 20;
    System.out.println("cameras  wrong  path          us/frame  times 3  error mm");
    double[] ofThree = new double[3];
    for (int count : new int[] {3, 8, 16}) {
      SimulatedStudio studio = new SimulatedStudio(count);
      boolean faulty = count == 16;
      List<Observation> take = faulty ? studio.captureWithFaults(seconds) : studio.capture(seconds);
      Calibration calibration = studio.calibration();
      List<String> names = List.of("offline", "live", "uncalibrated");
      List<Supplier<List<Observation>>> paths =
          List.of(
              () -> FusionRuns.offline(take, calibration).frames(),
              () -> FusionRuns.live(take, calibration),
              () -> FusionRuns.offline(take, null).frames());
      for (int path = 0; path < paths.size(); path++) {
        List<Observation> fused = List.of();
        double best = Double.POSITIVE_INFINITY;
        // The first takes also warm the compiler up.
        for (int run = 0; run < (count == 3 ? 4 * RUNS : RUNS); run++) {
          long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
          fused = paths.get(path).get();
          long nanos = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start;
          best = Math.min(best, nanos / 1e3 / fused.size());
        }
        ofThree[path] = count == 3 ? best : ofThree[path];
        System.out.printf(
            "%7d %6d  %-12s %9.0f %8.1f %9.1f%n",
            count,
            faulty ? SimulatedStudio.FAULTY.size() : 0,
            names.get(path),
            best,
            best / ofThree[path],
            1000
                * (path == 2
                    ? SimulatedStudio.errorAtAnyOrigin(fused)
                    : SimulatedStudio.error(fused)));
      }
    }
  }
}
