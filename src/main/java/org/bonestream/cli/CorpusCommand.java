package org.bonestream.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.FileErrors;
import org.bonestream.detect.ModelStore;
import org.bonestream.train.corpus.Corpus;
import org.bonestream.train.corpus.CorpusRecorder;
import org.bonestream.train.motion.MotionLibrary;
import org.bonestream.train.motion.MotionLibrary.Trial;
import org.bonestream.train.motion.MotionSampler;
import org.bonestream.train.motion.MotionSampler.Mix;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Makes training data for the body solver. */
@Command(
    name = "corpus",
    mixinStandardHelpOptions = true,
    description = "Render avatars in motion, and record what the pose detector sees.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class CorpusCommand implements Callable<Integer> {
  private static final int MAX_FRAMES = 3000;

  @Spec private CommandSpec spec;

  @Option(
      names = "--motion",
      paramLabel = "DIR",
      required = true,
      description = "Folder of motion, as docs/training-data.md describes.")
  private Path motion;

  @Option(
      names = "--avatars",
      paramLabel = "DIR",
      required = true,
      description = "Folder of humanoid GLB or VRM files.")
  private Path avatars;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      required = true,
      description = "The corpus, which is continued if it exists.")
  private Path out;

  @Option(
      names = "--clips",
      paramLabel = "N",
      description = "How many clips it should have (default: 2400).")
  private int clips = 2400;

  @Option(
      names = "--frames",
      paramLabel = "N",
      description = "Frames in a clip, at 30 fps (default: 30).")
  private int frames = 30;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  private long seed = 1;

  @Option(
      names = "--hold-out",
      paramLabel = "NAME",
      split = ",",
      description = "People, trials and avatars to leave out.")
  private List<String> heldOut = List.of();

  @Option(
      names = "--only",
      paramLabel = "NAME",
      split = ",",
      description = "The only people and trials, or the only avatars, to use.")
  private List<String> only = List.of();

  @Option(
      names = "--generated",
      paramLabel = "SHARE",
      description = "Of clips that are generated from key poses (default: 0.45).")
  private double generated = Mix.DEFAULT.generated();

  @Option(
      names = "--floor",
      paramLabel = "SHARE",
      description = "Of generated clips that are on the floor (default: 0.56).")
  private double floor = Mix.DEFAULT.floor();

  @Option(
      names = "--overhead",
      paramLabel = "SHARE",
      description = "Of clips seen from above through a wide lens (default: 0.15).")
  private double overhead = 0.15;

  @Option(names = "--plain", description = "Only mirror and retime recorded motion.")
  private boolean plain;

  @Option(
      names = "--models",
      paramLabel = "PATH",
      description = "The detector's models, as for input.models.")
  private String models = "";

  @Override
  public Integer call() {
    if (clips < 1 || frames < 1 || frames > MAX_FRAMES) {
      throw new BadInputException(
          "--clips must be at least 1, and --frames from 1 to " + MAX_FRAMES);
    }
    if (!DoubleStream.of(generated, floor, overhead).allMatch(share -> share >= 0 && share <= 1)) {
      throw new BadInputException("--generated, --floor and --overhead must be from 0 to 1");
    }
    MotionLibrary library = MotionLibrary.read(motion);
    Set<String> unknown = new TreeSet<>(heldOut);
    unknown.addAll(only);
    List<Trial> trials =
        select(library.trials(), trial -> List.of(trial.person(), trial.name()), unknown);
    List<Path> files =
        select(avatarFiles(), file -> List.of(CorpusRecorder.avatarName(file)), unknown);
    if (!unknown.isEmpty()) {
      throw new BadInputException(
          "no person, trial or avatar is called " + String.join(" or ", unknown));
    }
    if (trials.isEmpty() || files.isEmpty()) {
      throw new BadInputException(
          trials.isEmpty()
              ? "--hold-out leaves no motion"
              : avatars + ": has no GLB or VRM file to use");
    }
    MotionSampler sampler =
        new MotionSampler(
            new MotionLibrary(library.skeleton(), trials), new Mix(generated, floor, plain));
    PrintWriter progress = spec.commandLine().getErr();
    try (CorpusRecorder recorder =
        new CorpusRecorder(
            sampler,
            files,
            size -> ModelStore.ofUser().load(size, models, progress::println),
            seed,
            frames,
            overhead)) {
      recorder.fill(out, clips, done -> progress.println(done + " of " + clips + " clips"));
    }
    spec.commandLine().getOut().println(out + " has " + Corpus.read(out).size() + " clips");
    return 0;
  }

  /** Applies --only, if it names any of these items, and --hold-out. Their names become known. */
  private <T> List<T> select(List<T> items, Function<T, List<String>> names, Set<String> unknown) {
    items.forEach(item -> names.apply(item).forEach(unknown::remove));
    List<T> named =
        items.stream().filter(item -> !Collections.disjoint(names.apply(item), only)).toList();
    return (named.isEmpty() ? items : named)
        .stream().filter(item -> Collections.disjoint(names.apply(item), heldOut)).toList();
  }

  private List<Path> avatarFiles() {
    try (Stream<Path> files = Files.list(avatars)) {
      return files.filter(file -> file.toString().matches("(?is).*\\.(glb|vrm)")).sorted().toList();
    } catch (IOException e) {
      throw FileErrors.refusal(avatars, e);
    }
  }
}
