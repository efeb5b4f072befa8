package org.bonestream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.message.FrameParser;
import org.bonestream.settings.Settings;
import org.bonestream.solve.LiveChain;
import org.bonestream.solve.SolveConfig;
import org.bonestream.solve.SourceKind;

/** The live solve on one thread beside Kalidokit, each by the best of the same rounds. */
final class SolveBenchmark {
  private static final int ROUNDS = 7;
  private static final int ROUND_FRAMES = 50_000;

  private SolveBenchmark() {}

  static void run(BenchmarkMessages clips) throws Exception {
    List<List<Frame>> takes = new ArrayList<>();
    List<String> node = new ArrayList<>(List.of("node", "src/test/node/kalidokit.js"));
    for (Path file : clips.files) {
      takes.add(
          Files.readAllLines(file).stream()
              .map(line -> FrameParser.parse(line.getBytes(UTF_8)))
              .toList());
      node.add(file.toString());
    }
    SolveConfig solving = Settings.DEFAULTS.solveConfig();
    double best = 0;
    for (int round = 0; round < ROUNDS; round++) {
      long[] poses = {0};
      long start = System.nanoTime();
      for (int take = 0; poses[0] < ROUND_FRAMES; take++) {
        LiveChain chain = new LiveChain(solving, SourceKind.LANDMARKS);
        takes.get(take % takes.size()).forEach(frame -> chain.accept(frame, pose -> poses[0]++));
      }
      best = Math.max(best, (double) poses[0] / Benchmark.seconds(start));
    }
    Process kalidokit =
        new ProcessBuilder(node).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    double theirs =
        Double.parseDouble(new String(kalidokit.getInputStream().readAllBytes(), UTF_8).strip());
    Benchmark.ratio("live solve, one core", best, "Kalidokit 1.1.5", theirs, "frames/s");
  }
}
