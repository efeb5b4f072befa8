package org.bonestream.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.bonestream.common.BadInputException;
import org.bonestream.train.Recipe;
import org.bonestream.train.Recipes;
import org.bonestream.train.TrainingData;
import org.bonestream.train.corpus.Corpus;
import org.bonestream.train.motion.MotionLibrary;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Trains one of the models that ship in the jar. */
@Command(
    name = "train",
    subcommands = CorpusCommand.class,
    mixinStandardHelpOptions = true,
    description = "Train one of the shipped models from recorded motion.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class TrainCommand implements Callable<Integer> {
  private static final int MAX_EFFORT = 100;

  @Spec private CommandSpec spec;

  // call() requires MODEL and --out, because picocli would ask them of the subcommand too.
  @Parameters(
      paramLabel = "MODEL",
      arity = "0..1",
      description = "pose or inertial; prior and lifter are other names for pose")
  private @Nullable String model;

  @Option(
      names = "--motion",
      paramLabel = "DIR",
      description =
          "Folder of recorded motion, in the form that docs/models.md describes. Required.")
  private @Nullable Path folder;

  @Option(
      names = "--corpus",
      paramLabel = "DIR",
      description = "Detections for the pose model, as 'train corpus' makes them. Repeatable.")
  private List<Path> corpora = List.of();

  @Option(names = "--out", paramLabel = "FILE", description = "Where the model goes. Required.")
  private @Nullable Path out;

  @Option(
      names = "--hold-out",
      paramLabel = "NAME",
      split = ",",
      description = "People and avatars to leave out of training, and to measure the model on.")
  private List<String> heldOut = List.of();

  @Option(
      names = "--seed",
      paramLabel = "N",
      defaultValue = "1",
      description = "Default: 1, as shipped.")
  private long seed;

  @Option(
      names = "--effort",
      paramLabel = "X",
      defaultValue = "1",
      description = "Scales the length of training, up to 100 (default: 1, as shipped).")
  private double effort;

  @Override
  public Integer call() {
    if (model == null || out == null) {
      throw new ParameterException(
          spec.commandLine(),
          model == null
              ? "Missing required parameter: 'MODEL'"
              : "Missing required option: '--out=FILE'");
    }
    Recipe recipe = Recipes.byName().get(model);
    if (recipe == null) {
      throw new BadInputException(
          "'"
              + model
              + "' is not a model; choose from "
              + String.join(", ", Recipes.byName().keySet()));
    }
    if (!(effort > 0 && effort <= MAX_EFFORT)) {
      throw new BadInputException("--effort must be above 0 and at most 100, not " + effort);
    }
    if (model.equals("inertial") && !corpora.isEmpty()) {
      throw new BadInputException("--corpus is only for the pose model");
    }
    TrainingData data = readData();
    prepareOutput(out);
    PrintWriter progress = spec.commandLine().getErr();
    if (!model.equals("inertial") && corpora.isEmpty()) {
      progress.println(
          "warning: with no --corpus, the model does not learn MediaPipe's errors, and does much worse on its landmarks");
    }
    byte[] weights = recipe.train(data.without(heldOut), seed, effort, progress::println);
    try {
      Files.write(out, weights);
    } catch (IOException e) {
      throw new BadInputException(out + ": cannot be written: " + e.getMessage(), e);
    }
    PrintWriter results = spec.commandLine().getOut();
    results.println("wrote " + out + " (" + weights.length + " bytes)");
    if (!heldOut.isEmpty()) {
      results.println("on " + String.join(", ", heldOut) + ", who were left out:");
      results.println(recipe.evaluate(weights, data.only(heldOut)));
    }
    return 0;
  }

  private TrainingData readData() {
    if (folder == null) {
      throw new BadInputException(
          "--motion is needed: the shipped models were trained on the CMU Graphics Lab Motion"
              + " Capture Database (mocap.cs.cmu.edu), converted to the form that docs/models.md"
              + " describes");
    }
    TrainingData data =
        new TrainingData(
            MotionLibrary.read(folder),
            corpora.stream().flatMap(corpus -> Corpus.read(corpus).stream()).toList());
    for (String person : heldOut) {
      if (data.only(List.of(person)).isEmpty()) {
        throw new BadInputException(
            folder
                + ": has no trial of a person called '"
                + person
                + "'"
                + (corpora.isEmpty() ? "" : ", and no corpus has such a person or avatar"));
      }
    }
    if (data.without(heldOut).motion().trials().isEmpty()) {
      throw new BadInputException("--hold-out leaves nobody to learn from");
    }
    return data;
  }

  /** Fails now, and not after minutes of training. */
  private static void prepareOutput(Path out) {
    Path parent = out.toAbsolutePath().getParent();
    if (parent == null || Files.isDirectory(out)) {
      throw new BadInputException(out + ": is a folder, and --out names a file");
    }
    try {
      Files.createDirectories(parent);
    } catch (IOException e) {
      throw new BadInputException(out + ": its folder cannot be made", e);
    }
    if (!Files.isWritable(Files.exists(out) ? out : parent)) {
      throw new BadInputException(out + ": cannot be written");
    }
  }
}
